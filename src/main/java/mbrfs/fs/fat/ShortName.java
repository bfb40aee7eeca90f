package mbrfs.fs.fat;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Locale;
import java.util.function.Predicate;
import mbrfs.codec.Bytes;

/**
 * A name of eight and three characters, padded with blanks.
 *
 * @param caseFlags which of the two parts are shown in lower case, as Windows NT marks it
 */
record ShortName(Bytes bytes, int caseFlags) {
  static final int BYTES = 11;
  static final ShortName SELF = of(".", "", 0);
  static final ShortName PARENT = of("..", "", 0);

  private static final int BASE = 8;
  private static final int LOWER_BASE = 0x08;
  private static final int LOWER_EXTENSION = 0x10;

  /** Stands for a first byte of E5, which would mark the entry as deleted. */
  private static final byte ESCAPED_E5 = 0x05;

  private static final String PUNCTUATION = "$%'-_@~`!(){}^#&";
  private static final int NUMBERED = 9;

  private static ShortName of(String base, String extension, int caseFlags) {
    String padded = base + " ".repeat(BASE - base.length()) + extension + "   ";
    byte[] ascii = padded.substring(0, BYTES).getBytes(StandardCharsets.US_ASCII);
    return new ShortName(Bytes.of(ascii), caseFlags);
  }

  /** The name itself in capitals where it fits, and else an alias that is not yet taken. */
  static ShortName of(String name, Predicate<String> taken) {
    String bare = name.substring(leadingDots(name));
    int dot = bare.lastIndexOf('.');
    String given = dot < 0 ? bare : bare.substring(0, dot);
    String givenExtension = dot < 0 ? "" : bare.substring(dot + 1);
    String base = plain(given, BASE);
    String extension = plain(givenExtension, BYTES - BASE);
    if (!base.isEmpty() && LongName.fold(name).equals(of(base, extension, 0).text())) {
      ShortName lowered =
          of(
              base,
              extension,
              (base.equals(given) ? 0 : LOWER_BASE)
                  | (extension.equals(givenExtension) ? 0 : LOWER_EXTENSION));
      return lowered.text().equals(name) ? lowered : of(base, extension, 0);
    }
    ShortName alias;
    int attempt = 1;
    do {
      alias = of(aliasBase(base, name, attempt++), extension, 0);
    } while (taken.test(alias.text()));
    return alias;
  }

  /** Counting on would take ever longer in a folder of like names, so later ones are hashed. */
  private static String aliasBase(String base, String name, int attempt) {
    if (attempt <= NUMBERED) {
      return plain(base, BASE - 2) + "~" + attempt;
    }
    int scattered = (name.hashCode() * 0x9e3779b1 >>> Short.SIZE) + attempt;
    String digits = HexFormat.of().withUpperCase().toHexDigits((short) scattered);
    return plain(base, 2) + digits + "~" + (1 + (attempt >>> Short.SIZE));
  }

  private static int leadingDots(String name) {
    int count = 0;
    while (count < name.length() && name.charAt(count) == '.') {
      count++;
    }
    return count;
  }

  /** ASCII only, so that it means the same in every code page. */
  private static String plain(String part, int most) {
    StringBuilder plain = new StringBuilder();
    for (int at = 0; at < part.length() && plain.length() < most; at++) {
      char c = part.charAt(at);
      if (c < 0x80 && (Character.isLetterOrDigit(c) || PUNCTUATION.indexOf(c) >= 0)) {
        plain.append(Character.toUpperCase(c));
      } else if (c != ' ' && c != '.') {
        plain.append('_');
      }
    }
    return plain.toString();
  }

  String text() {
    byte[] raw = bytes.toArray();
    raw[0] = raw[0] == ESCAPED_E5 ? Slots.DELETED : raw[0];
    String extension = part(raw, BASE, BYTES, LOWER_EXTENSION);
    return part(raw, 0, BASE, LOWER_BASE) + (extension.isEmpty() ? "" : "." + extension);
  }

  /** The code page is not stored. This is that of mtools and fsck.fat. */
  private String part(byte[] raw, int from, int to, int lowerFlag) {
    int end = to;
    while (end > from && raw[end - 1] == ' ') {
      end--;
    }
    String text = new String(raw, from, end - from, Charset.forName("IBM850"));
    return (caseFlags & lowerFlag) == 0 ? text : text.toLowerCase(Locale.ROOT);
  }

  /** What ties the pieces of a long name to this one. */
  byte checksum() {
    int sum = 0;
    for (int at = 0; at < BYTES; at++) {
      sum = ((sum << 7 | sum >> 1) + bytes.u8(at)) & 0xff;
    }
    return (byte) sum;
  }
}
