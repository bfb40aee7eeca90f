package mbrfs.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import mbrfs.codec.Bytes;
import mbrfs.codec.Mbr;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/** Hands out clusters and takes them back, lowest first, and keeps FAT32's count of free ones. */
final class Allocator {
  private static final int UNKNOWN = -1;
  private static final int SUMMARY_MARK = 484;
  private static final int SUMMARY_COUNT = 488;

  /** Free on the disk, but with the bytes of removed files that are still open. */
  final BitSet held = new BitSet();

  /** Free, but a truncated file that is still open will want them back. They go last. */
  final BitSet promised = new BitSet();

  private final Medium medium;
  private final Regions regions;
  private final Table table;
  private int free = UNKNOWN;

  /** The count on the disk when {@link #free} was right. Another program's change shows there. */
  private long summary;

  /** Where the search starts. Only speed depends on it. */
  private int lowest = Regions.FIRST_CLUSTER;

  Allocator(Medium medium, Regions regions, Table table) {
    this.medium = medium;
    this.regions = regions;
    this.table = table;
  }

  void forget() {
    free = UNKNOWN;
    lowest = Regions.FIRST_CLUSTER;
  }

  int available() throws IOException {
    return Math.max(0, free() - held.cardinality());
  }

  private int free() throws IOException {
    long now = summary();
    if (free == UNKNOWN || now != summary) {
      summary = now;
      int count = 0;
      for (int cluster = Regions.FIRST_CLUSTER; regions.isCluster(cluster); cluster++) {
        count += table.next(cluster) == Table.FREE ? 1 : 0;
      }
      free = count;
    }
    return free;
  }

  /** A new chain that nothing leads to yet. */
  Chain take(int count) throws IOException {
    Chain chain = takeUpTo(count, new Chain(), 0);
    if (chain.count() < count) {
      throw full();
    }
    return chain;
  }

  /** As many as there are, and where it can, those that {@code former} has from an index on. */
  Chain takeUpTo(int count, Chain former, int index) throws IOException {
    int before = free();
    Chain chain = new Chain();
    while (chain.count() < count) {
      int at = index + chain.count();
      int cluster = at < former.count() && isFree(former.at(at)) ? former.at(at) : search();
      if (cluster == 0) {
        break;
      }
      if (chain.count() > 0) {
        table.set(chain.last(), cluster);
      }
      table.makeLast(cluster);
      promised.clear(cluster);
      chain.add(cluster);
    }
    record(before - chain.count());
    return chain;
  }

  /** Returns 0 where there is none. */
  private int search() throws IOException {
    for (; regions.isCluster(lowest); lowest++) {
      if (isFree(lowest) && !promised.get(lowest)) {
        return lowest;
      }
    }
    promised.clear();
    for (lowest = Regions.FIRST_CLUSTER; regions.isCluster(lowest); lowest++) {
      if (isFree(lowest)) {
        return lowest;
      }
    }
    return 0;
  }

  private boolean isFree(int cluster) throws IOException {
    return table.next(cluster) == Table.FREE && !held.get(cluster);
  }

  /** Makes {@code added} the rest of a chain, on the disk and in memory. */
  void join(Chain chain, Chain added) throws IOException {
    if (chain.count() > 0 && added.count() > 0) {
      if (!table.isLast(chain.last())) {
        throw new Outdated();
      }
      table.set(chain.last(), added.first());
      table.flush();
    }
    chain.addFrom(added, 0);
  }

  /** Nothing may lead to these any more. */
  void release(Chain chain) throws IOException {
    int before = free();
    for (int at = 0; at < chain.count(); at++) {
      table.set(chain.at(at), Table.FREE);
      lowest = Math.min(lowest, chain.at(at));
    }
    record(before + chain.count());
  }

  /** Lets the search find clusters that were held or promised. */
  void letGo(Chain chain, BitSet kept) {
    chain.mark(kept, false);
    lowest = chain.count() == 0 ? lowest : Math.min(lowest, chain.first());
  }

  private void record(int count) throws IOException {
    table.flush();
    free = count;
    if (summary != UNKNOWN) {
      summary = count;
      medium.write(
          regions.summary() + SUMMARY_COUNT,
          ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN).putInt(0, count));
    }
  }

  /** {@link #UNKNOWN} where the volume has no place for one. */
  private long summary() throws IOException {
    if (regions.summary() == 0) {
      return UNKNOWN;
    }
    Bytes sector = Bytes.of(medium.read(regions.summary(), Mbr.SIZE));
    return sector.has(0, "RRaA") && sector.has(SUMMARY_MARK, "rrAa")
        ? sector.u32(SUMMARY_COUNT)
        : UNKNOWN;
  }

  static VolumeException full() {
    return new VolumeException(
        Problem.FULL, "the FAT volume has no room for it; remove files there, df shows the space");
  }
}
