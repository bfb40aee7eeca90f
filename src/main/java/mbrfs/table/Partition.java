package mbrfs.table;

import mbrfs.codec.Entry;
import mbrfs.codec.Mbr;

/**
 * An entry together with its place: {@code slot} (from 0) of the MBR or EBR at {@code tableLba}.
 *
 * @param number as Linux counts: 1 to 4 in the MBR, and logical partitions from 5
 */
public record Partition(int number, long tableLba, int slot, Entry entry) {
  public String name() {
    return "part" + number;
  }

  public long start() {
    return tableLba + entry.start();
  }

  public Extent extent() {
    return new Extent(start(), entry.sectors());
  }

  public boolean isLogical() {
    return number > Mbr.SLOTS;
  }
}
