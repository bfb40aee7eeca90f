package mbrfs.fuse;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Pattern;
import mbrfs.codec.Names;

/**
 * Carries names that are not UTF-8 past jnr-fuse, which would garble them. In a look-up, each such
 * byte becomes two slashes and two hex digits, which no name has; libfuse's paths keep that form.
 */
final class RawNames {
  private static final String MARK = "//";
  private static final HexFormat HEX = HexFormat.of();

  private RawNames() {}

  static byte[] escape(byte[] name) {
    String decoded = Names.decode(name, 0, name.length);
    if (Arrays.equals(decoded.getBytes(UTF_8), name)) {
      return name;
    }
    StringBuilder escaped = new StringBuilder();
    decoded
        .codePoints()
        .forEach(
            c ->
                escaped.append(
                    Names.isRaw(c) ? MARK + HEX.toHexDigits((byte) c) : Character.toString(c)));
    return escaped.toString().getBytes(UTF_8);
  }

  static String unescape(String path) {
    if (!path.contains(MARK)) {
      return path;
    }
    return Pattern.compile(MARK + "(\\p{XDigit}{2})")
        .matcher(path)
        .replaceAll(found -> String.valueOf(Names.raw(HexFormat.fromHexDigits(found.group(1)))));
  }
}
