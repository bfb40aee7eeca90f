package mbrfs.testing;

import java.util.Arrays;
import mbrfs.codec.Entry;
import mbrfs.codec.Geometry;
import mbrfs.codec.Mbr;

/** Lays out MBRs and EBRs that no partitioning tool would write. */
public final class TableBuilder {
  private final byte[] bytes;

  public TableBuilder(int sectors) {
    bytes = new byte[sectors * 512];
  }

  /** {@code start} is as it is stored: relative, in an EBR. */
  public TableBuilder entry(int lba, int slot, int type, long start, long sectors) {
    Entry entry = Entry.EMPTY.withType(type).placed(lba, lba + start, sectors, Geometry.STANDARD);
    Mbr sector = Mbr.decode(Arrays.copyOfRange(bytes, lba * 512, lba * 512 + 512));
    byte[] encoded = sector.withEntry(slot, entry).withSignature(Mbr.BOOT_SIGNATURE).encode();
    System.arraycopy(encoded, 0, bytes, lba * 512, 512);
    return this;
  }

  public MemoryDisk disk() {
    return new MemoryDisk(bytes);
  }
}
