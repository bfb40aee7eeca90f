package mbrfs.pc.bios;

import java.util.HexFormat;
import java.util.List;
import mbrfs.pc.Screen;
import org.jspecify.annotations.Nullable;

/**
 * A standard mode of the VGA.
 *
 * @param registers in hex and in the order of the video parameter table: the sequencer's from 1,
 *     the miscellaneous output, and the CRT, attribute and graphics controllers'
 */
record VideoMode(
    int number,
    Kind kind,
    int columns,
    int rows,
    int fontHeight,
    Palette palette,
    String registers) {
  /** How a mode keeps its picture. The depth is the bits that a pixel takes in one plane. */
  enum Kind {
    TEXT(Screen.COLOUR_TEXT, 0),
    MONO_TEXT(Screen.MONO_TEXT, 0),
    CGA_4(Screen.COLOUR_TEXT, 2),
    CGA_2(Screen.COLOUR_TEXT, 1),
    PLANAR(0xa0000, 1),
    PACKED(0xa0000, 8);

    final int base;
    final int depth;

    Kind(int base, int depth) {
      this.base = base;
      this.depth = depth;
    }

    boolean isCga() {
      return this == CGA_4 || this == CGA_2;
    }
  }

  private static final String CRT_TEXT_40 = "2d2728902ba0bf1f004f0d0e000000009c8e8f141f96b9a3ff";
  private static final String CRT_TEXT_80 = "5f4f50825581bf1f004f0d0e000000009c8e8f281f96b9a3ff";
  private static final String CRT_MONO = "5f4f50825581bf1f004f0d0e000000009c8e8f280f96b9a3ff";
  private static final String CRT_CGA_320 = "2d2728902b80bf1f00c10000000000009c8e8f140096b9a2ff";
  private static final String CRT_CGA_640 = "5f4f50825480bf1f00c10000000000009c8e8f280096b9c2ff";
  private static final String CRT_EGA_320 = "2d2728902b80bf1f00c00000000000009c8e8f140096b9e3ff";
  private static final String CRT_EGA_640 = "5f4f50825480bf1f00c00000000000009c8e8f280096b9e3ff";
  private static final String CRT_350 = "5f4f50825480bf1f004000000000000083855d280f63bae3ff";
  private static final String CRT_480 = "5f4f508254800b3e0040000000000000ea8cdf2800e704e3ff";
  private static final String CRT_PACKED = "5f4f50825480bf1f00410000000000009c8e8f284096b9a3ff";
  private static final String CRT_600 = "7f6363836b1b72f00060000000000000598d5732005773e3ff";

  private static final String EGA_COLOURS = "000102030405140738393a3b3c3d3e3f";
  private static final String CGA_COLOURS = "00010203040506071011121314151617";
  private static final String TEXT = EGA_COLOURS + "0c000f08" + "0000000000100e0fff";
  private static final String PLANES = "01000f00" + "000000000000050fff";

  private static final String TEXT_40 = "0803000267" + CRT_TEXT_40 + TEXT;
  private static final String TEXT_80 = "0003000267" + CRT_TEXT_80 + TEXT;
  private static final String MONO =
      "0003000266" + CRT_MONO + "000808080808080810181818181818180e000f08" + "0000000000100a0fff";
  private static final String CGA_320 =
      "0903000263"
          + CRT_CGA_320
          + "0013151702040607101112131415161701000300"
          + "0000000000300f0fff";
  private static final String CGA_640 =
      "0101000663" + CRT_CGA_640 + "00" + "17".repeat(15) + "01000100" + "0000000000000d0fff";
  private static final String MONO_350 =
      "010f0006a3" + CRT_350 + "0008000018180000000800000018000001000100" + "000000000000050fff";
  private static final String PACKED =
      "010f000e63" + CRT_PACKED + "000102030405060708090a0b0c0d0e0f41000f00" + "000000000040050fff";

  static final VideoMode USUAL = new VideoMode(3, Kind.TEXT, 80, 25, 16, Palette.EGA, TEXT_80);

  static final List<VideoMode> ALL =
      List.of(
          new VideoMode(0, Kind.TEXT, 40, 25, 16, Palette.EGA, TEXT_40),
          new VideoMode(1, Kind.TEXT, 40, 25, 16, Palette.EGA, TEXT_40),
          new VideoMode(2, Kind.TEXT, 80, 25, 16, Palette.EGA, TEXT_80),
          USUAL,
          new VideoMode(4, Kind.CGA_4, 40, 25, 8, Palette.CGA, CGA_320),
          new VideoMode(5, Kind.CGA_4, 40, 25, 8, Palette.CGA, CGA_320),
          new VideoMode(6, Kind.CGA_2, 80, 25, 8, Palette.CGA, CGA_640),
          new VideoMode(7, Kind.MONO_TEXT, 80, 25, 16, Palette.MONO, MONO),
          planar(0x0d, 40, 25, 8, Palette.CGA, "090f000663" + CRT_EGA_320 + CGA_COLOURS),
          planar(0x0e, 80, 25, 8, Palette.CGA, "010f000663" + CRT_EGA_640 + CGA_COLOURS),
          new VideoMode(0x0f, Kind.PLANAR, 80, 25, 14, Palette.MONO, MONO_350),
          planar(0x10, 80, 25, 14, Palette.EGA, "010f0006a3" + CRT_350 + EGA_COLOURS),
          planar(0x11, 80, 30, 16, Palette.EGA, "010f0006e3" + CRT_480 + "003f".repeat(8)),
          planar(0x12, 80, 30, 16, Palette.EGA, "010f0006e3" + CRT_480 + EGA_COLOURS),
          new VideoMode(0x13, Kind.PACKED, 40, 25, 8, Palette.VGA, PACKED),
          planar(0x6a, 100, 37, 16, Palette.EGA, "010f0006e3" + CRT_600 + EGA_COLOURS));

  private static VideoMode planar(
      int number, int columns, int rows, int fontHeight, Palette palette, String registers) {
    return new VideoMode(
        number, Kind.PLANAR, columns, rows, fontHeight, palette, registers + PLANES);
  }

  static @Nullable VideoMode find(int number) {
    for (VideoMode mode : ALL) {
      if (mode.number == number) {
        return mode;
      }
    }
    return null;
  }

  static int textPageSize(int columns, int rows) {
    return roundUp(2 * columns * rows, 0x800);
  }

  boolean isText() {
    return kind.depth == 0;
  }

  byte[] registerValues() {
    return HexFormat.of().parseHex(registers);
  }

  int pageSize() {
    if (isText()) {
      return textPageSize(columns, rows);
    }
    return kind.isCga() ? 0x4000 : roundUp(columns * rows * fontHeight, 0x2000);
  }

  private static int roundUp(int size, int unit) {
    return (size + unit - 1) / unit * unit;
  }
}
