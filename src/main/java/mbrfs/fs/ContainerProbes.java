package mbrfs.fs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;
import mbrfs.fs.Signature.Magic;

/** LUKS, LVM and UBI, which hold other volumes. */
final class ContainerProbes {
  private static final int LUKS1_HEADER_BYTES = 592;
  private static final int LUKS1_FIRST_KEY = 4096;
  private static final int SECTOR = 512;
  private static final int LVM_LABEL_SECTORS = 4;

  private ContainerProbes() {}

  static Optional<Signature> luks(Window range) throws IOException {
    return range.has(0, LuksMarks.MAGIC)
        ? Optional.of(luksAt(range, List.of(new Magic(0, LuksMarks.MAGIC.length()))))
        : Optional.empty();
  }

  /** LUKS2 has a second header, which outlives the first and which blkid goes by too. */
  static Optional<Signature> luksWithBackup(Window range) throws IOException {
    List<Magic> magics = new ArrayList<>();
    luks(range).ifPresent(first -> magics.addAll(first.magics()));
    for (long at : LuksMarks.SECOND_HEADERS) {
      if (range.has(at, LuksMarks.SECOND_MAGIC) && range.bigEndian(true).u64(at + 256) == at) {
        magics.add(new Magic(at, LuksMarks.SECOND_MAGIC.length()));
      }
    }
    return magics.isEmpty()
        ? Optional.empty()
        : Optional.of(luksAt(range.from(magics.get(0).offset()), magics));
  }

  private static Signature luksAt(Window header, List<Magic> magics) throws IOException {
    int version = header.bigEndian(true).u16(6);
    String label = version == 2 ? header.text(24, 48) : "";
    FileSystem volume = new FileSystem("LUKS", Family.CONTAINER, label, header.text(168, 40));
    Signature found = Signature.of(volume, magics).intactIf(() -> header.position() == 0);
    return version == 1 ? found.sparing(LUKS1_HEADER_BYTES, LUKS1_FIRST_KEY) : found;
  }

  static Optional<Signature> lvm(Window range) throws IOException {
    for (int sector = 0; sector < LVM_LABEL_SECTORS; sector++) {
      Window label = range.from((long) sector * SECTOR);
      if (label.has(0, "LABELONE") && label.u64(8) == sector && label.has(24, "LVM2 001")) {
        Window header = label.from(label.u32(20));
        String uuid =
            header
                .text(0, 32)
                .replaceFirst("(.{6})(.{4})(.{4})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-$5-$6-");
        FileSystem volume = new FileSystem("LVM", Family.CONTAINER, "", uuid);
        return Optional.of(
            Signature.of(volume, label.position() + 24, 8)
                .sized(StatedSize.product(header.u64(32), 1))
                .intactIf(() -> hasLvmMetadata(range, header))
                .sparing(0, label.position())
                .sparing(label.position() + SECTOR, LVM_LABEL_SECTORS * SECTOR));
      }
    }
    return Optional.empty();
  }

  /** The list of metadata areas, which may be empty, follows one data area and a pair of zeros. */
  private static boolean hasLvmMetadata(Window range, Window header) throws IOException {
    long area = header.u64(72);
    return area == 0 || range.has(area + 4, " LVM2 x[");
  }

  static Optional<Signature> ubi(Window range) throws IOException {
    if (!range.has(0, "UBI#\1\0\0\0")) {
      return Optional.empty();
    }
    long sequence = range.bigEndian(true).u32(24);
    String uuid = sequence == 0 ? "" : Long.toString(sequence);
    return Optional.of(Signature.of(new FileSystem("ubi", Family.CONTAINER, "", uuid), 0, 4));
  }
}
