package mbrfs.disk;

import java.io.IOException;

/** Counts the bytes of a range that lie in no hole, with a bounded number of questions. */
public final class DataCount {
  static final int EXACT_RUNS = 256;
  static final int ROUGH_RUNS = 128;

  private DataCount() {}

  /**
   * Never too low, since tar does not read a file without blocks. Behind the first runs, each that
   * is found counts as long as its share of the rest.
   */
  public static long of(Disk disk, long from, long to) throws IOException {
    long count = 0;
    long at = disk.nextData(from, to);
    for (int left = EXACT_RUNS + ROUGH_RUNS; at < to && left > 0; left--) {
      long end = left > ROUGH_RUNS ? disk.nextHole(at, to) : at + (to - at - 1) / left + 1;
      count += end - at;
      at = disk.nextData(end, to);
    }
    return count;
  }
}
