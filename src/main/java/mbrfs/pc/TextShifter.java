package mbrfs.pc;

import java.util.function.IntUnaryOperator;

/** Draws characters with the fonts in plane 2. What blinks is shown, and the cursor is not. */
final class TextShifter implements VgaPicture.Shifter {
  private static final int GLYPH_ROOM = 32;
  private static final int BRIGHT = 0x08;
  private static final int FIRST_FRAME = 0xc0;
  private static final int LAST_FRAME = 0xdf;
  private static final int BOTH_COLOURS = 0x77;
  private static final int UNDERLINED = 0x01;

  private final IntUnaryOperator quads;
  private final int[] colours;
  private final int dots;
  private final int normalFont;
  private final int brightFont;
  private final int underline;
  private final boolean blinks;
  private final boolean joinsFrames;

  /** The sequencer's character map has three bits for each of the two fonts. */
  TextShifter(
      IntUnaryOperator quads,
      int[] colours,
      int dots,
      int characterMap,
      int underline,
      AttributeController attributes) {
    this.quads = quads;
    this.colours = colours;
    this.dots = dots;
    this.underline = underline;
    normalFont = (characterMap & 0x03) << 14 | (characterMap & 0x10) << 9;
    brightFont = (characterMap & 0x0c) << 12 | (characterMap & 0x20) << 8;
    blinks = attributes.blinks();
    joinsFrames = attributes.joinsFrames();
  }

  @Override
  public int dots() {
    return dots;
  }

  @Override
  public int colour(int offset, int lineInCell, int dot) {
    int attribute = quads.applyAsInt(offset) >> 8 & 0xff;
    boolean lit =
        isInGlyph(quads.applyAsInt(offset) & 0xff, attribute, lineInCell, dot)
            || lineInCell == underline && (attribute & BOTH_COLOURS) == UNDERLINED;
    return colours[lit ? attribute & 0x0f : attribute >> 4 & (blinks ? 0x07 : 0x0f)];
  }

  private boolean isInGlyph(int character, int attribute, int line, int dot) {
    int font = (attribute & BRIGHT) == 0 ? normalFont : brightFont;
    int bits = quads.applyAsInt(font + character * GLYPH_ROOM + line) >> 16;
    if (dot < Byte.SIZE) {
      return (bits & 0x80 >> dot) != 0;
    }
    return joinsFrames && character >= FIRST_FRAME && character <= LAST_FRAME && (bits & 1) != 0;
  }
}
