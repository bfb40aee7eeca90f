package mbrfs.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import mbrfs.fs.VolumeException;
import org.jspecify.annotations.Nullable;

/** The FAT itself: for each cluster, the next one. It is read anew for each operation. */
final class Table {
  /** A chain as far as it was wanted and goes, and what is wrong with it. */
  record Walk(Chain chain, @Nullable String fault) {
    /** Names the owner in the refusal. */
    Chain whole(String owner) throws VolumeException {
      if (fault != null) {
        throw Damage.of(owner + " " + fault);
      }
      return chain;
    }
  }

  static final int FREE = 0;

  /** Holds a whole number of entries of each width. */
  private static final int WINDOW = 3072;

  private final Medium medium;
  private final Regions regions;
  private final int mask;
  private final ByteBuffer window = ByteBuffer.allocate(WINDOW).order(ByteOrder.LITTLE_ENDIAN);
  private long windowStart = -WINDOW;
  private int changedFrom = WINDOW;
  private int changedTo;

  Table(Medium medium, Regions regions) {
    this.medium = medium;
    this.regions = regions;
    this.mask = (1 << Math.min(regions.bits(), 28)) - 1;
  }

  /** Drops what was read, and what was not flushed. */
  void forget() {
    windowStart = -WINDOW;
    changedFrom = WINDOW;
    changedTo = 0;
  }

  int next(int cluster) throws IOException {
    int at = seek(cluster);
    return (regions.bits() == 32 ? window.getInt(at) : window.getShort(at) >> shift(cluster))
        & mask;
  }

  boolean isLast(int cluster) throws IOException {
    return endsChain(next(cluster));
  }

  private boolean endsChain(int value) {
    return value >= mask - 7;
  }

  void makeLast(int cluster) throws IOException {
    set(cluster, mask);
  }

  /** Reaches the disk at the next {@link #flush}, or earlier. */
  void set(int cluster, int next) throws IOException {
    int at = seek(cluster);
    boolean wide = regions.bits() == 32;
    if (wide) {
      window.putInt(at, (window.getInt(at) & ~mask) | next);
    } else {
      int others = window.getShort(at) & ~(mask << shift(cluster));
      window.putShort(at, (short) (others | next << shift(cluster)));
    }
    changedFrom = Math.min(changedFrom, at);
    changedTo = Math.max(changedTo, at + (wide ? Integer.BYTES : Short.BYTES));
  }

  void flush() throws IOException {
    if (changedFrom < changedTo) {
      for (long copy : regions.tables()) {
        medium.write(
            copy + windowStart + changedFrom, window.slice(changedFrom, changedTo - changedFrom));
      }
    }
    changedFrom = WINDOW;
    changedTo = 0;
  }

  /** Two entries of FAT12 share three bytes. */
  private int shift(int cluster) {
    return regions.bits() == 12 ? (cluster & 1) * 4 : 0;
  }

  private int seek(int cluster) throws IOException {
    long offset = (long) cluster * regions.bits() / Byte.SIZE;
    if (offset < windowStart || offset >= windowStart + WINDOW) {
      flush();
      forget();
      long start = offset - offset % WINDOW;
      int length = (int) Math.min(WINDOW, bytes() - start);
      medium.read(regions.tables().get(0) + start, window.slice(0, length));
      windowStart = start;
    }
    return (int) (offset - windowStart);
  }

  private long bytes() {
    return ((long) (regions.clusters() + Regions.FIRST_CLUSTER) * regions.bits() + 7) / Byte.SIZE;
  }

  /** A file's chain, which has to fit its size. */
  Walk follow(Entry file) throws IOException {
    int needed = regions.clustersFor(file.size());
    Walk walk = file.cluster() == 0 ? new Walk(new Chain(), null) : follow(file.cluster(), needed);
    return walk.fault == null && walk.chain.count() < needed
        ? new Walk(walk.chain, "has too few clusters for its " + file.size() + " bytes")
        : walk;
  }

  /** One with a loop comes back empty, since it is not known where its true clusters end. */
  Walk follow(int first, int most) throws IOException {
    Chain chain = new Chain();
    int cluster = first;
    int marker = 0;
    // Brent's method finds a loop within three times the steps that it takes to close.
    for (long step = 1; step <= 3L * most + 1; step++) {
      if (!regions.isCluster(cluster) || next(cluster) == FREE) {
        String kind = regions.isCluster(cluster) ? "is free" : "the volume does not have";
        return new Walk(
            chain, "leads to cluster " + Integer.toUnsignedString(cluster) + ", which " + kind);
      }
      if (cluster == marker) {
        return new Walk(new Chain(), "has a loop in its clusters");
      }
      marker = Long.bitCount(step) == 1 ? cluster : marker;
      if (step <= most) {
        chain.add(cluster);
      }
      cluster = next(cluster);
      if (endsChain(cluster) && step <= most) {
        return new Walk(chain, null);
      } else if (endsChain(cluster)) {
        break;
      }
    }
    return new Walk(chain, "has more clusters than it can fill");
  }

  /** The first two entries are no clusters, and systems keep flags there in just one copy. */
  boolean copiesAgree() throws IOException {
    int chunk = 16 * WINDOW;
    List<Long> copies = regions.tables();
    long end = (long) (regions.clusters() + Regions.FIRST_CLUSTER) * regions.bits() / Byte.SIZE;
    for (long at = regions.bits() / 4; copies.size() > 1 && at < end; at += chunk) {
      int length = (int) Math.min(chunk, end - at);
      byte[] first = medium.read(copies.get(0) + at, length);
      if (!Arrays.equals(first, medium.read(copies.get(1) + at, length))) {
        return false;
      }
    }
    return true;
  }
}
