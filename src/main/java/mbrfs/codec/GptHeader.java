package mbrfs.codec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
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
  private static final int REVISION = 0x10000;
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

  /** The sector of a header that has no fields yet. */
  public static Bytes blank(int sectorSize) {
    ByteBuffer sector = ByteBuffer.allocate(sectorSize).order(ByteOrder.LITTLE_ENDIAN);
    sector.put(MAGIC.getBytes(StandardCharsets.US_ASCII)).putInt(REVISION).putInt(MIN_SIZE);
    return Bytes.of(sector.array());
  }

  /** Puts the fields into the sector of another header, whose revision and size are kept. */
  public byte[] encodeOver(Bytes model) {
    ByteBuffer sector = ByteBuffer.wrap(model.toArray()).order(ByteOrder.LITTLE_ENDIAN);
    sector.position(24).putLong(lba).putLong(otherLba).putLong(firstUsable).putLong(lastUsable);
    sector.put(Guid.encode(diskGuid)).putLong(entriesLba);
    sector.putInt((int) entryCount).putInt((int) entrySize).putInt((int) entriesCrc);
    byte[] covered = Arrays.copyOf(sector.putInt(CRC_OFFSET, 0).array(), (int) model.u32(12));
    return sector.putInt(CRC_OFFSET, (int) crc(covered)).array();
  }

  /** Whether these are the entries that the header was written with. */
  public boolean vouchesFor(byte[] entries) {
    return crc(entries) == entriesCrc;
  }

  public static long crc(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes);
    return crc.getValue();
  }
}
