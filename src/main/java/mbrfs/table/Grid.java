package mbrfs.table;

/** The boundaries that sfdisk aligns partitions to: one every {@code grain} sectors. */
record Grid(long grain) {
  long up(long lba) {
    return down(lba + grain - 1);
  }

  private long down(long lba) {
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
    long nearest = Math.max(lowest, Math.min(highest, down(end + grain / 2)));
    return nearest > start ? nearest - start : sectors;
  }
}
