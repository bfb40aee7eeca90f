package mbrfs.table;

/** The boundaries that sfdisk aligns partitions to: one every {@code grain} sectors. */
record Grid(long grain) {
  private static final long MIB = 1 << 20;

  static Grid of(Script script, PartitionTable table) {
    long bytes = script.grainBytes().orElse(margin(table) * table.sectorSize());
    return new Grid(Math.max(1, bytes / table.sectorSize()));
  }

  /** The sectors that sfdisk leaves before the first partition. */
  static long margin(PartitionTable table) {
    return table.diskBytes() <= 4 * MIB ? 1 : MIB / table.sectorSize();
  }

  long nearest(long lba) {
    return down(lba + grain / 2);
  }

  long up(long lba) {
    return down(lba + grain - 1);
  }

  long down(long lba) {
    return lba - lba % grain;
  }

  /** The size that sfdisk 2.38 gives for one in bytes, with {@code room} sectors free at start. */
  long rounded(long start, long sectors, long room) {
    if (grain == 1) {
      return sectors;
    }
    if (sectors < grain || sectors + 1 == room) {
      // It leaves these unaligned, and counts their end inclusively.
      return sectors + 1;
    }
    long end = start + sectors;
    long lowest = up(start);
    long highest = down(start + room - 1);
    long nearest = Math.max(lowest, Math.min(highest, nearest(end)));
    return nearest > start ? nearest - start : sectors;
  }
}
