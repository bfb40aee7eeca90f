package mbrfs.codec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Sector 0, or an EBR, which has the same layout. Any 512 bytes decode and encode unchanged. */
public record Mbr(Bytes bootstrap, long diskId, int reserved, List<Entry> entries, int signature) {
  public static final int SIZE = 512;
  public static final int BOOTSTRAP_SIZE = 0x1b8;
  public static final int TABLE_OFFSET = 0x1be;
  public static final int SIGNATURE_OFFSET = 0x1fe;
  public static final int SLOTS = 4;

  /** The bytes 55 AA, as the little-endian word that they form. */
  public static final int BOOT_SIGNATURE = 0xaa55;

  public static final Mbr BLANK = decode(new byte[SIZE]);

  private static final int DISK_ID_OFFSET = 0x1b8;
  private static final int RESERVED_OFFSET = 0x1bc;

  public Mbr {
    if (bootstrap.length() != BOOTSTRAP_SIZE || entries.size() != SLOTS) {
      throw new IllegalArgumentException("an MBR has 440 bytes of code and four entries");
    }
    entries = List.copyOf(entries);
  }

  /** Decodes the first 512 bytes of a sector. */
  public static Mbr decode(byte[] sector) {
    Bytes bytes = Bytes.of(sector);
    List<Entry> entries = new ArrayList<>();
    for (int slot = 0; slot < SLOTS; slot++) {
      entries.add(Entry.decode(bytes, TABLE_OFFSET + slot * Entry.SIZE));
    }
    return new Mbr(
        bytes.slice(0, BOOTSTRAP_SIZE),
        bytes.u32(DISK_ID_OFFSET),
        bytes.u16(RESERVED_OFFSET),
        entries,
        bytes.u16(SIGNATURE_OFFSET));
  }

  public byte[] encode() {
    ByteBuffer sector = ByteBuffer.allocate(SIZE);
    sector.order(ByteOrder.LITTLE_ENDIAN);
    sector.put(bootstrap.toArray()).putInt((int) diskId).putShort((short) reserved);
    for (Entry entry : entries) {
      entry.encode(sector);
    }
    return sector.putShort((short) signature).array();
  }

  public boolean isSigned() {
    return signature == BOOT_SIGNATURE;
  }

  public Mbr withBootstrap(Bytes code) {
    return new Mbr(code, diskId, reserved, entries, signature);
  }

  public Mbr withDiskId(long id) {
    return new Mbr(bootstrap, id, reserved, entries, signature);
  }

  public Mbr withReserved(int word) {
    return new Mbr(bootstrap, diskId, word, entries, signature);
  }

  public Mbr withSignature(int word) {
    return new Mbr(bootstrap, diskId, reserved, entries, word);
  }

  public Mbr withEntries(List<Entry> four) {
    return new Mbr(bootstrap, diskId, reserved, four, signature);
  }

  /** Slots count from 0. */
  public Mbr withEntry(int slot, Entry entry) {
    List<Entry> changed = new ArrayList<>(entries);
    changed.set(slot, entry);
    return withEntries(changed);
  }
}
