package mbrfs.codec;

import java.util.HexFormat;

/** Keeps text from an image, a guest or a bad input from acting on a terminal. */
public final class Printable {
  private Printable() {}

  /** The text on one line, with control and invisible characters spelled out as escapes. */
  public static String of(String text) {
    StringBuilder result = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean raw = Names.isRaw(c) && (i == 0 || !Character.isHighSurrogate(text.charAt(i - 1)));
      if (!isControl(c) && !raw) {
        result.append(c);
      } else if (c <= 0xff || raw) {
        result.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
      } else {
        result.append("\\u").append(HexFormat.of().toHexDigits(c));
      }
    }
    return result.toString();
  }

  /** A short excerpt in quotes, for a message about bad input. */
  public static String quoted(String text) {
    return "'" + of(text.length() > 40 ? text.substring(0, 40) + "..." : text) + "'";
  }

  private static boolean isControl(char c) {
    int type = Character.getType(c);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }
}
