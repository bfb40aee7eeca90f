package mbrfs.check;

import mbrfs.codec.Bytes;
import mbrfs.codec.Mbr;

/** Whose boot code sector 0 has, told by short marks. For people only: the emulator never asks. */
enum BootCode {
  NONE("none"),
  MBRFS("mbrfs"),
  GRUB("GRUB"),
  LILO("LILO"),
  SYSLINUX("SYSLINUX"),
  SYSLINUX_ALT("SYSLINUX (altmbr)"),
  ISOLINUX("SYSLINUX (isohybrid)"),
  DEBIAN_MBR("Debian's mbr"),
  WINDOWS("Windows"),
  DOS("DOS"),
  UNKNOWN("unknown");

  final String label;

  BootCode(String label) {
    this.label = label;
  }

  static BootCode of(Mbr mbr) {
    Bytes code = mbr.bootstrap();
    if (code.isZero()) {
      return NONE;
    }
    if (code.contains("Invalid partition table")) {
      // Windows starts with XOR AX,AX; DOS has a CLI before that.
      return code.u8(0) == 0x33 ? WINDOWS : DOS;
    }
    if (code.contains("isolinux.bin")) {
      return ISOLINUX;
    }
    if (code.contains("system load error.") || code.contains("Missing OS\r")) {
      return code.contains("Multiple active") ? SYSLINUX : SYSLINUX_ALT;
    }
    return byName(code);
  }

  private static BootCode byName(Bytes code) {
    if (code.contains("Several partitions are active.") || code.contains("N next disk")) {
      return MBRFS;
    }
    if (code.contains("GRUB ")) {
      return GRUB;
    }
    if (code.has(6, "LILO")) {
      return LILO;
    }
    return code.contains("MBR ") && code.contains("1234F") ? DEBIAN_MBR : UNKNOWN;
  }

  /** False for code that finds its next stage some other way, and for none at all. */
  boolean mayNeedActivePartition() {
    return switch (this) {
      case NONE, GRUB, LILO, SYSLINUX_ALT, ISOLINUX -> false;
      default -> true;
    };
  }
}
