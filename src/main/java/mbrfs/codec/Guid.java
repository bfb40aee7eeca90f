package mbrfs.codec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;

/** GUIDs as text in lower case, which is how {@link Bytes#guid} gives them. */
public final class Guid {
  private static final String SYNTAX = "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}";

  private Guid() {}

  /** Takes either case, and the braces that Windows adds. All zeros stand for none. */
  public static Optional<String> parse(String text) {
    String guid = text.toLowerCase(Locale.ROOT).replaceFirst("^\\{(.*)}$", "$1");
    return guid.matches(SYNTAX) && !guid.matches("[0-]*") ? Optional.of(guid) : Optional.empty();
  }

  static byte[] encode(String guid) {
    ByteBuffer written = ByteBuffer.wrap(HexFormat.of().parseHex(guid.replace("-", "")));
    return ByteBuffer.allocate(16)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(written.getInt())
        .putShort(written.getShort())
        .putShort(written.getShort())
        .put(written)
        .array();
  }
}
