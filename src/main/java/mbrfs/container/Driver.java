package mbrfs.container;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import mbrfs.disk.Format;

/** The formats that QEMU may read for us, by its names. No others are checked for named files. */
enum Driver {
  RAW,
  QCOW2,
  VMDK,
  VPC,
  VHDX,
  VDI;

  static Optional<Driver> of(Format format) {
    return switch (format) {
      case QCOW2 -> Optional.of(QCOW2);
      case VMDK -> Optional.of(VMDK);
      case VHD -> Optional.of(VPC);
      case VHDX -> Optional.of(VHDX);
      case VDI -> Optional.of(VDI);
      default -> Optional.empty();
    };
  }

  static Optional<Driver> named(String word) {
    return Arrays.stream(values()).filter(driver -> driver.word().equals(word)).findFirst();
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
