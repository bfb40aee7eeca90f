package mbrfs.check;

/** Byte counts for people. */
public final class Sizes {
  private Sizes() {}

  /** In powers of 1024, with one decimal unless that is zero: {@code 1.5 MiB}. */
  public static String human(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10;
    long tenths = Math.round(bytes * 10.0 / (1L << (10 * power)));
    String number = tenths / 10 + (tenths % 10 == 0 ? "" : "." + tenths % 10);
    return number + " " + "KMGTPE".charAt(power - 1) + "iB";
  }
}
