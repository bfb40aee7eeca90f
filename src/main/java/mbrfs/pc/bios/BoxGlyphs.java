package mbrfs.pc.bios;

/** The shades, frames and blocks of code page 437, which must join up at every height. */
final class BoxGlyphs {
  private static final int FIRST_FRAME = 0xb3;
  private static final int UP = 0;
  private static final int RIGHT = 1;
  private static final int NONE = '0';
  private static final int SINGLE = '1';
  private static final int DOUBLE = '2';
  private static final int CENTRE_COLUMN = 3;

  /** For each frame, how many lines go up, right, down and left from its centre. */
  private static final String[] ARMS =
      ("1010 1011 1012 2021 0021 0012 2022 2020 0022 2002 2001 1002 0011 1100 1101 0111 1110 0101"
              + " 1111 1210 2120 2200 0220 2202 0222 2220 0202 2222 1202 2101 0212 0121 2100 1200"
              + " 0210 0120 2121 1212 1001 0110")
          .split(" ", -1);

  private BoxGlyphs() {}

  /** One line of a glyph. It is empty for a code of any other kind. */
  static int line(int code, int y, int height) {
    if (code >= FIRST_FRAME && code < FIRST_FRAME + ARMS.length) {
      return frame(ARMS[code - FIRST_FRAME].toCharArray(), y - (height - 1) / 2);
    }
    int light = 0x88 >> 2 * (y % 2);
    int lowerHalf = y < height / 2 ? 0 : 0xff;
    return switch (code) {
      case 0xb0 -> light;
      case 0xb1 -> 0xaa >> y % 2;
      case 0xb2 -> light ^ 0xff;
      case 0xdb -> 0xff;
      case 0xdc -> lowerHalf;
      case 0xdd -> 0xf0;
      case 0xde -> 0x0f;
      case 0xdf -> lowerHalf ^ 0xff;
      default -> 0;
    };
  }

  /** A double line is a broad band, less its middle. */
  private static int frame(char[] arms, int down) {
    int singles = 0;
    int bands = 0;
    int middles = 0;
    for (int arm = 0; arm < 4; arm++) {
      int overshoot = arms[(arm + 1) % 4] == DOUBLE || arms[(arm + 3) % 4] == DOUBLE ? 1 : 0;
      if (arms[arm] == DOUBLE) {
        bands |= stroke(arm, down, 1, overshoot);
        middles |= stroke(arm, down, 0, 0);
      } else if (arms[arm] == SINGLE) {
        boolean butts = arms[(arm + 1) % 4] == arms[(arm + 3) % 4] && arms[(arm + 2) % 4] == NONE;
        singles |= stroke(arm, down, 0, butts ? -overshoot : overshoot);
      }
    }
    return bands & ~middles | singles;
  }

  /** The pixels of one line that a stroke covers, which runs from an edge to past the centre. */
  private static int stroke(int arm, int down, int halfWidth, int overshoot) {
    if (arm % 2 == 0) {
      boolean reached = (arm == UP ? -down : down) >= -overshoot;
      return reached ? span(CENTRE_COLUMN - halfWidth, CENTRE_COLUMN + halfWidth) : 0;
    }
    if (Math.abs(down) > halfWidth) {
      return 0;
    }
    return arm == RIGHT ? span(CENTRE_COLUMN - overshoot, 7) : span(0, CENTRE_COLUMN + overshoot);
  }

  private static int span(int left, int right) {
    return 0xff >> left & ~(0x7f >> right);
  }
}
