package mbrfs.check;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bytes;

/** Boot loaders that are kept outside any file system, told by the header that a ROM looks for. */
public final class Loader {
  /** {@code also} may be anywhere in the sector. */
  private record Mark(String name, int offset, String magic, String also) {
    Mark(String name, int offset, String magic) {
      this(name, offset, magic, "");
    }
  }

  private static final String ROCKCHIP = "Rockchip loader";
  private static final String IMX = "i.MX loader";

  private static final List<Mark> MARKS =
      List.of(
          // Its first sector has no magic number, only these messages.
          new Mark("GRUB core image", 0, "", "loading\0.\0\r\n\0Geom\0"),
          new Mark("Allwinner loader", 4, "eGON.BT0"),
          new Mark("Allwinner loader", 0, "TOC0.GLH"),
          // The older header is scrambled with a fixed key, so it always starts like this.
          new Mark(ROCKCHIP, 0, hex("3b8cdcfc")),
          new Mark(ROCKCHIP, 0, "RKNS"),
          new Mark(ROCKCHIP, 0, "RKSS"),
          new Mark("Rockchip U-Boot image", 0, "LOADER  "),
          new Mark("Rockchip trusted firmware", 0, "BL3X"),
          new Mark(IMX, 0, hex("d1002040")),
          new Mark(IMX, 0, hex("d1002041")),
          new Mark(IMX, 0, hex("d1002043")),
          new Mark("TI loader (MLO)", 0x14, "CHSETTINGS"),
          new Mark("Amlogic loader", 0x10, "@AML"),
          new Mark("STM32 loader", 0, "STM2"),
          new Mark("MediaTek loader", 0, "SDMMC_BOOT"),
          new Mark("MediaTek loader", 0, "EMMC_BOOT"),
          new Mark("Xilinx boot image", 0x24, "XNLX"),
          new Mark("barebox image", 0x20, "barebox\0"),
          new Mark("trusted firmware package", 0, hex("010064aa")),
          new Mark("U-Boot image", 0, hex("27051956")),
          // Any device tree starts like this.
          new Mark("U-Boot FIT image", 0, hex("d00dfeed"), "images\0"));

  private Loader() {}

  /** The name of the loader whose first sector this is. */
  public static Optional<String> startingWith(Bytes sector) {
    for (Mark mark : MARKS) {
      if (sector.has(mark.offset(), mark.magic()) && sector.contains(mark.also())) {
        return Optional.of(mark.name());
      }
    }
    return Optional.empty();
  }

  private static String hex(String digits) {
    return new String(HexFormat.of().parseHex(digits), StandardCharsets.ISO_8859_1);
  }
}
