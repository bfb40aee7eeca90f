package mbrfs.pc;

import java.util.HexFormat;
import java.util.Locale;

/** Numbers as reports and traces spell them, without the start-up cost of a formatter. */
public final class Hex {
  private Hex() {}

  /** Two digits for each byte. */
  public static String digits(int value, int bytes) {
    return HexFormat.of().toHexDigits(Integer.toUnsignedLong(value), 2 * bytes);
  }

  /** As in {@code 0x80} and {@code 0x07c00}: at least two digits. */
  public static String number(long value) {
    return (value >= 0 && value < 0x10 ? "0x0" : "0x") + Long.toHexString(value);
  }

  /** As the BIOS's interrupts and functions are known: {@code 1Ah}. */
  public static String name(int value, int bytes) {
    return digits(value, bytes).toUpperCase(Locale.ROOT) + "h";
  }
}
