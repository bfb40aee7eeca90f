package mbrfs.codec;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Immutable bytes, read as the PC stores numbers: little-endian and unsigned. */
public final class Bytes {
  private final byte[] bytes;

  private Bytes(byte[] bytes) {
    this.bytes = bytes;
  }

  public static Bytes of(byte[] bytes) {
    return new Bytes(bytes.clone());
  }

  public int length() {
    return bytes.length;
  }

  public byte[] toArray() {
    return bytes.clone();
  }

  public Bytes slice(int offset, int length) {
    return new Bytes(Arrays.copyOfRange(bytes, offset, offset + length));
  }

  public int u8(int offset) {
    return bytes[offset] & 0xff;
  }

  public int u16(int offset) {
    return u8(offset) | u8(offset + 1) << 8;
  }

  public long u32(int offset) {
    return u16(offset) | (long) u16(offset + 2) << 16;
  }

  /** Negative where the top bit is set; no real disk is that large. */
  public long u64(int offset) {
    return u32(offset) | u32(offset + 4) << 32;
  }

  public boolean isZero() {
    return Arrays.equals(bytes, new byte[bytes.length]);
  }

  /** Whether {@code mark}, a character for each byte, stands at {@code offset}. */
  public boolean has(int offset, String mark) {
    return offset + mark.length() <= bytes.length
        && new String(bytes, offset, mark.length(), StandardCharsets.ISO_8859_1).equals(mark);
  }

  /** Whether {@code mark}, a character for each byte, stands anywhere. */
  public boolean contains(String mark) {
    return new String(bytes, StandardCharsets.ISO_8859_1).contains(mark);
  }

  /** A padded name field, up to its first NUL, with nothing left in it that a terminal obeys. */
  public String text(int offset, int length, Charset charset) {
    String text = new String(bytes, offset, length, charset);
    int end = text.indexOf('\0');
    return Printable.of(end < 0 ? text : text.substring(0, end)).strip();
  }

  /** A GUID in lower case. Its first three groups are stored little-endian, the rest as written. */
  public String guid(int offset) {
    HexFormat hex = HexFormat.of();
    return String.join(
        "-",
        hex.toHexDigits((int) u32(offset)),
        hex.toHexDigits((short) u16(offset + 4)),
        hex.toHexDigits((short) u16(offset + 6)),
        hex.formatHex(bytes, offset + 8, offset + 10),
        hex.formatHex(bytes, offset + 10, offset + 16));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    return HexFormat.of().formatHex(bytes);
  }
}
