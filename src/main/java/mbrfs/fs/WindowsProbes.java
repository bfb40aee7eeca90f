package mbrfs.fs;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Mbr;
import mbrfs.fs.FileSystem.Family;

/** Tells apart the volumes that start with a parameter block. */
final class WindowsProbes {
  private static final String BITLOCKER = "-FVE-FS-";

  private WindowsProbes() {}

  static Optional<Signature> bootSector(Window range) throws IOException {
    // BitLocker's block passes for that of a FAT32.
    Optional<Signature> encrypted = bitLocker(range);
    Optional<Bpb> bpb = Bpb.decode(range.array(0, Mbr.SIZE));
    // OS/2 gives its own file systems such a block too.
    boolean os2 = range.has(54, "JFS     ") || range.has(54, "HPFS    ");
    if (encrypted.isPresent() || bpb.isEmpty() || os2) {
      return encrypted;
    }
    return Optional.of(
        switch (bpb.get().family()) {
          case EXFAT -> ExfatProbe.of(range, bpb.get());
          case NTFS -> NtfsProbe.of(range, bpb.get());
          default -> FatProbe.of(range, bpb.get());
        });
  }

  private static Optional<Signature> bitLocker(Window range) throws IOException {
    boolean fixed = range.has(3, BITLOCKER);
    boolean toGo =
        range.has(3, "MSWIN4.1") && range.u64(440) > 0 && range.has(range.u64(440), BITLOCKER);
    if (!fixed && !toGo) {
      return Optional.empty();
    }
    // Vista's header has another jump, and no serial number.
    int serial = fixed && range.u8(1) == 0x58 ? (int) range.u32(67) : 0;
    String uuid = serial == 0 ? "" : String.format(Locale.ROOT, "%016d", serial);
    return Optional.of(
        Signature.of(new FileSystem("BitLocker", Family.CONTAINER, "", uuid), 0, 11));
  }

  /** As DOS shows it. */
  static String serial(long number) {
    String digits = HexFormat.of().withUpperCase().toHexDigits((int) number);
    return number == 0 ? "" : digits.substring(0, 4) + "-" + digits.substring(4);
  }
}
