package mbrfs.check;

import mbrfs.codec.Bytes;
import mbrfs.codec.Mbr;

/**
 * Whose boot code sector 0 has, as far as its marks prove it. For people only: the emulator never
 * asks.
 */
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
  FREEBSD("FreeBSD"),
  PARTED("parted"),
  UNKNOWN("unknown");

  // Many MBRs copy the messages of DOS, so these go by their code up to the jump to their copy.
  private static final String DOS_START = "fa33c08ed0bc007c8bf45007501ffbfcbf0006b90001f2a5ea1d06";
  private static final String WINDOWS_95_START =
      "33c08ed0bc007cfb5007501ffcbe1b7cbf1b065057b9e501f3a4cb";
  private static final String WINDOWS_VISTA_START =
      "33c08ed0bc007c8ec08ed8be007cbf0006b90002fcf3a450681c06cb";
  private static final String FREEBSD_START =
      "fc31c08ec08ed88ed0bc007cbe1a7cbf1a06b9e601f3a4e9008a";
  private static final String PARTED_START =
      "fab800108ed0bc00b0b800008ed88ec0fbbe007cbf0006b90002f3a4ea2106";

  /** Sets the stack and saves ES:DI on it. */
  private static final String SYSLINUX_SETUP = "8ed0bc007c89e606578ec0";

  final String label;

  BootCode(String label) {
    this.label = label;
  }

  static BootCode of(Mbr mbr) {
    Bytes code = mbr.bootstrap();
    if (code.isZero()) {
      return NONE;
    }
    String digits = code.toString();
    if (digits.startsWith(DOS_START)) {
      return DOS;
    }
    if (digits.startsWith(WINDOWS_95_START) || digits.startsWith(WINDOWS_VISTA_START)) {
      return WINDOWS;
    }
    if (digits.startsWith(FREEBSD_START) && code.contains("Invalid partition table")) {
      return FREEBSD;
    }
    if (digits.startsWith(PARTED_START)) {
      return PARTED;
    }
    if (code.contains("isolinux.bin missing")) {
      return ISOLINUX;
    }
    return digits.contains(SYSLINUX_SETUP) ? syslinux(code) : byName(code);
  }

  private static BootCode syslinux(Bytes code) {
    if (code.contains("Multiple active") || code.contains("!GPT")) {
      return SYSLINUX;
    }
    return code.contains("system load error.") ? SYSLINUX_ALT : UNKNOWN;
  }

  private static BootCode byName(Bytes code) {
    if (code.contains("Several partitions are active.") || code.contains("N next disk")) {
      return MBRFS;
    }
    if (code.contains("GRUB ") && code.contains("Geom\0")) {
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
