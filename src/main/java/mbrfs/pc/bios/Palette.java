package mbrfs.pc.bios;

import java.nio.ByteBuffer;
import java.util.HexFormat;

/** The sets of colours that the standard modes start with. */
enum Palette {
  MONO,
  CGA,
  EGA,
  VGA;

  static final int COLOURS = 256;

  private static final int THIRD = 0x15;
  private static final int BROWN = 6;
  private static final int HUES = 24;
  private static final String GREYS = "0005080b0e1114181c2024282d32383f";

  /** The five levels that a part takes, in each of nine circles of hues. */
  private static final String CIRCLES =
      "00101f2f3f 1f272f373f 2d31363a3f 00070e151c 0e1115181c 1416181a1c 0004080c10 080a0c0e10"
          + " 0b0c0d0f10";

  /** Red, green and blue of all 256. Those that the set lacks are black. */
  byte[] colours() {
    ByteBuffer parts = ByteBuffer.allocate(3 * COLOURS);
    for (int i = 0; i < (this == VGA ? 16 : 64); i++) {
      switch (this) {
        case MONO -> putGrey(parts, (i & 0x18) == 0 ? 0 : (i & 0x18) == 0x18 ? 0x3f : 2 * THIRD);
        case CGA -> putCga(parts, i & 7, i >> 4 & 1);
        case EGA -> putThirds(parts, egaPart(i >> 2), egaPart(i >> 1), egaPart(i));
        case VGA -> putCga(parts, i & 7, i >> 3);
      }
    }
    if (this == VGA) {
      putGreysAndHues(parts);
    }
    return parts.array();
  }

  private static int egaPart(int bits) {
    return 2 * (bits & 1) + (bits >> 3 & 1);
  }

  private static void putCga(ByteBuffer parts, int colour, int bright) {
    int green = colour == BROWN && bright == 0 ? 1 : (colour & 2) + bright;
    putThirds(parts, (colour >> 1 & 2) + bright, green, 2 * (colour & 1) + bright);
  }

  private static void putThirds(ByteBuffer parts, int red, int green, int blue) {
    parts.put((byte) (red * THIRD)).put((byte) (green * THIRD)).put((byte) (blue * THIRD));
  }

  private static void putGrey(ByteBuffer parts, int level) {
    parts.put((byte) level).put((byte) level).put((byte) level);
  }

  private static void putGreysAndHues(ByteBuffer parts) {
    for (byte level : HexFormat.of().parseHex(GREYS)) {
      putGrey(parts, level);
    }
    for (String circle : CIRCLES.split(" ", -1)) {
      byte[] levels = HexFormat.of().parseHex(circle);
      for (int hue = 0; hue < HUES; hue++) {
        parts.put(levels[level(hue)]).put(levels[level(hue + 16)]).put(levels[level(hue + 8)]);
      }
    }
  }

  /** A part rises for four hues, stays for eight, falls for four and rests for eight. */
  private static int level(int hue) {
    return Math.max(0, Math.min(4, Math.min(hue % HUES, 16 - hue % HUES)));
  }
}
