package mbrfs.boot.hazard;

import mbrfs.codec.Bytes;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/**
 * A first-stage sector as it is entered.
 *
 * @param table that of its disk
 * @param address where it lies in memory
 */
public record BootSector(
    int stage, int drive, long lba, PartitionTable table, int address, Bytes content) {
  /** Whether its bytes 440-509 are a disk id and a table with something in it. */
  boolean holdsTable() {
    for (Partition partition : table.partitions()) {
      if (lba == 0 && partition.start() < table.diskSectors() && partition.entry().hasValidFlag()) {
        return true;
      }
    }
    return false;
  }
}
