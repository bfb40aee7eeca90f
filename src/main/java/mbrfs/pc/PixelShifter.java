package mbrfs.pc;

import java.util.function.IntUnaryOperator;

/** Makes eight dots of the four planes' bytes in a graphics mode. */
final class PixelShifter implements VgaPicture.Shifter {
  /** How the bits of a pixel lie in the planes. */
  enum Format {
    /** One in each plane. */
    PLANAR,
    /** As on a CGA: pairs, in planes 0 and 2 for the first four pixels, and then in 1 and 3. */
    PAIRS,
    /** A byte in one plane, for two dots. */
    BYTES;

    int pixel(int quad, int dot) {
      return switch (this) {
        case PLANAR -> {
          int bits = quad >> 7 - dot;
          yield bits & 1 | bits >> 7 & 2 | bits >> 14 & 4 | bits >> 21 & 8;
        }
        case PAIRS -> {
          int bits = quad >> dot / 4 * 8 + 6 - dot % 4 * 2;
          yield bits & 3 | bits >> 14 & 0x0c;
        }
        case BYTES -> quad >> dot / 2 * 8 & 0xff;
      };
    }
  }

  private final IntUnaryOperator quads;
  private final int[] colours;
  private final Format format;

  PixelShifter(IntUnaryOperator quads, int[] colours, Format format) {
    this.quads = quads;
    this.colours = colours;
    this.format = format;
  }

  @Override
  public int dots() {
    return Byte.SIZE;
  }

  @Override
  public int colour(int offset, int lineInCell, int dot) {
    return colours[format.pixel(quads.applyAsInt(offset), dot)];
  }
}
