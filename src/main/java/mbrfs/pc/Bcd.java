package mbrfs.pc;

/** Two decimal digits in a byte. */
final class Bcd {
  private Bcd() {}

  static int encode(int value) {
    return value / 10 << 4 | value % 10;
  }

  static int decode(int digits) {
    return (digits >> 4 & 0xf) * 10 + (digits & 0xf);
  }
}
