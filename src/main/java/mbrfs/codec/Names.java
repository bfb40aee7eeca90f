package mbrfs.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;

/**
 * File names, which Linux takes as any bytes. They are read as UTF-8, and a byte that is not part
 * of that becomes a lone surrogate, so that no name is lost and no two become one.
 */
public final class Names {
  private static final int RAW = 0xdc00;

  private Names() {}

  public static String decode(byte[] bytes, int offset, int length) {
    String plain = new String(bytes, offset, length, UTF_8);
    if (plain.indexOf('\ufffd') < 0) {
      return plain;
    }
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes, offset, length);
    CharBuffer out = CharBuffer.allocate(length);
    while (decoder.decode(in, out, true).isError()) {
      out.put(raw(in.get() & 0xff));
    }
    return out.flip().toString();
  }

  public static byte[] encode(String name) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(name.length());
    int start = 0;
    for (int at = 0; at < name.length(); at += Character.charCount(name.codePointAt(at))) {
      if (isRaw(name.codePointAt(at))) {
        bytes.writeBytes(name.substring(start, at).getBytes(UTF_8));
        bytes.write(name.charAt(at));
        start = at + 1;
      }
    }
    bytes.writeBytes(name.substring(start).getBytes(UTF_8));
    return bytes.toByteArray();
  }

  /** What stands for a byte from 0x80 up. */
  public static char raw(int value) {
    return (char) (RAW | value);
  }

  public static boolean isRaw(int codePoint) {
    return codePoint >= raw(0x80) && codePoint <= raw(0xff);
  }

  /** Whether it can be one step of a path, and leads neither up nor elsewhere. */
  public static boolean isOneStep(String name) {
    return !name.isEmpty()
        && !name.equals(".")
        && !name.equals("..")
        && name.indexOf('/') < 0
        && name.indexOf('\0') < 0;
  }
}
