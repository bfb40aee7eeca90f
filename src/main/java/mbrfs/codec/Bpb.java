package mbrfs.codec;

import java.nio.charset.StandardCharsets;
import java.util.Optional;

/**
 * The parameter block in the boot sector of a FAT, exFAT or NTFS volume.
 *
 * @param hiddenSectors where the volume believes that it starts on its disk
 */
public record Bpb(Family family, int bytesPerSector, long hiddenSectors, String label) {
  /** The file systems that start with such a block. */
  public enum Family {
    FAT12,
    FAT16,
    FAT32,
    EXFAT,
    NTFS;

    public boolean isFat() {
      return this != EXFAT && this != NTFS;
    }
  }

  private static final int MAX_FAT12_CLUSTERS = 4084;
  private static final int HAS_LABEL = 0x29;
  private static final int SHORT_JUMP = 0xeb;
  private static final int NEAR_JUMP = 0xe9;

  /** Decodes the first 512 bytes of a volume, if they hold a believable block. */
  public static Optional<Bpb> decode(byte[] sector) {
    Bytes bytes = Bytes.of(sector);
    if (bytes.has(3, "EXFAT   ")) {
      return Optional.of(new Bpb(Family.EXFAT, 1 << (bytes.u8(108) & 15), bytes.u64(64), ""));
    }
    if (bytes.has(3, "NTFS    ")) {
      return Optional.of(new Bpb(Family.NTFS, bytes.u16(11), bytes.u32(28), ""));
    }
    if (!isFat(bytes)) {
      return Optional.empty();
    }
    Family family = fatFamily(bytes);
    int extension = family == Family.FAT32 ? 66 : 38;
    String label =
        bytes.u8(extension) == HAS_LABEL
            ? bytes.text(extension + 5, 11, StandardCharsets.ISO_8859_1)
            : "";
    return Optional.of(
        new Bpb(family, bytes.u16(11), bytes.u32(28), label.equals("NO NAME") ? "" : label));
  }

  private static boolean isFat(Bytes bytes) {
    int bytesPerSector = bytes.u16(11);
    int media = bytes.u8(21);
    // wipefs relies on the jump being required: it clears that and leaves the numbers.
    return (bytes.u8(0) == SHORT_JUMP || bytes.u8(0) == NEAR_JUMP)
        && Integer.bitCount(bytesPerSector) == 1
        && bytesPerSector >= 512
        && bytesPerSector <= 4096
        && Integer.bitCount(bytes.u8(13)) == 1
        && bytes.u16(14) != 0
        && (bytes.u8(16) == 1 || bytes.u8(16) == 2)
        && (media == 0xf0 || media >= 0xf8);
  }

  /** The number of clusters tells FAT12 from FAT16; the name in the sector is only a comment. */
  private static Family fatFamily(Bytes bytes) {
    int sectorsPerFat = bytes.u16(22);
    if (sectorsPerFat == 0) {
      return Family.FAT32;
    }
    long total = bytes.u16(19) != 0 ? bytes.u16(19) : bytes.u32(32);
    long rootSectors = (bytes.u16(17) * 32L + bytes.u16(11) - 1) / bytes.u16(11);
    long data = total - bytes.u16(14) - (long) bytes.u8(16) * sectorsPerFat - rootSectors;
    return data / bytes.u8(13) <= MAX_FAT12_CLUSTERS ? Family.FAT12 : Family.FAT16;
  }
}
