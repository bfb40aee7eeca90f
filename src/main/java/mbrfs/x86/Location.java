package mbrfs.x86;

import java.util.HexFormat;

/** An address as the guest's code sees it. */
public record Location(int selector, int offset, boolean big) {
  /** A real-mode address. */
  public Location(int segment, int offset) {
    this(segment, offset, false);
  }

  @Override
  public String toString() {
    HexFormat hex = HexFormat.of();
    boolean wide = big || offset >>> 16 != 0;
    return hex.toHexDigits((short) selector)
        + ":"
        + (wide ? hex.toHexDigits(offset) : hex.toHexDigits((short) offset));
  }
}
