package mbrfs.codec;

import java.util.Arrays;
import java.util.Optional;
import java.util.zip.CRC32;

/** The header of a GUID partition table, which says where its entries are. */
public record GptHeader(
    long lba,
    long otherLba,
    long firstUsable,
    long lastUsable,
    String diskGuid,
    long entriesLba,
    long entryCount,
    long entrySize,
    long entriesCrc) {
  public static final String MAGIC = "EFI PART";
  private static final int MIN_SIZE = 92;
  private static final int CRC_OFFSET = 16;

  /** Decodes a sector, if it has the magic and its CRC is right. */
  public static Optional<GptHeader> decode(byte[] sector) {
    Bytes bytes = Bytes.of(sector);
    long size = bytes.u32(12);
    if (!bytes.has(0, MAGIC) || size < MIN_SIZE || size > sector.length) {
      return Optional.empty();
    }
    byte[] covered = Arrays.copyOf(sector, (int) size);
    Arrays.fill(covered, CRC_OFFSET, CRC_OFFSET + 4, (byte) 0);
    if (crc(covered) != bytes.u32(CRC_OFFSET)) {
      return Optional.empty();
    }
    return Optional.of(
        new GptHeader(
            bytes.u64(24),
            bytes.u64(32),
            bytes.u64(40),
            bytes.u64(48),
            bytes.guid(56),
            bytes.u64(72),
            bytes.u32(80),
            bytes.u32(84),
            bytes.u32(88)));
  }

  /** Whether these are the entries that the header was written with. */
  public boolean vouchesFor(byte[] entries) {
    return crc(entries) == entriesCrc;
  }

  private static long crc(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes);
    return crc.getValue();
  }
}
