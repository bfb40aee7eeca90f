package mbrfs.tree;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import mbrfs.codec.Bytes;

/** The one place where bytes that people typed or saved become text. */
final class TypedText {
  private TypedText() {}

  /** With plain blanks and newlines, and without byte-order marks. */
  static String decode(byte[] bytes) {
    Charset charset = charset(Bytes.of(bytes));
    // Half a UTF-16 unit is a write that is still under way.
    int length = charset.equals(UTF_8) ? bytes.length : bytes.length & ~1;
    return new String(bytes, 0, length, charset)
        .replace("\r\n", "\n")
        .replace('\r', '\n')
        .replace('\u00a0', ' ')
        .replace('\u202f', ' ')
        .replace("\ufeff", "")
        .replace("\u200b", "")
        .replace("\u001a", ""); // DOS editors end a file with Ctrl-Z.
  }

  private static Charset charset(Bytes bytes) {
    if (bytes.length() < 2) {
      return UTF_8;
    }
    if (bytes.u16(0) == 0xfeff || (bytes.u8(0) != 0 && bytes.u8(1) == 0)) {
      return UTF_16LE;
    }
    return bytes.u16(0) == 0xfffe || (bytes.u8(0) == 0 && bytes.u8(1) != 0) ? UTF_16BE : UTF_8;
  }
}
