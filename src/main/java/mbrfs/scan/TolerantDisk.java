package mbrfs.scan;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import mbrfs.disk.Disk;
import mbrfs.disk.Stretches;
import mbrfs.disk.Stretches.Stretch;
import mbrfs.table.Extent;

/** A read-only view on which what cannot be read is zeros, and is noted. */
final class TolerantDisk implements Disk {
  private static final int PAGE = 4096;

  /** A prime, so that pages a power of two apart do not push each other out. */
  private static final int CACHED_PAGES = 251;

  /** A dying disk takes seconds over each, so beyond this a failed read is given up whole. */
  private static final int MAX_FAILURES = 4096;

  private static final int MAX_NAMED = 8;

  private final Disk base;
  private final long size;
  private final long[] starts = new long[CACHED_PAGES];
  private final byte[][] pages = new byte[CACHED_PAGES][PAGE];
  private final Stretches unread = new Stretches();
  private int failures;
  private String cause = "";

  TolerantDisk(Disk base) throws IOException {
    this.base = base;
    this.size = base.size();
    Arrays.fill(starts, -1);
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public int sectorSize() {
    return base.sectorSize();
  }

  @Override
  public long nextData(long offset) {
    try {
      return base.nextData(offset);
    } catch (IOException e) {
      return offset;
    }
  }

  /** Through a cache, since telling a file system takes many small reads close to each other. */
  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    long at = offset;
    while (into.hasRemaining()) {
      int within = (int) (at % PAGE);
      int slot = (int) (at / PAGE % CACHED_PAGES);
      if (starts[slot] != at - within) {
        starts[slot] = at - within;
        fill(at - within, pages[slot], (int) Math.min(PAGE, size - starts[slot]));
      }
      int count = Math.min(into.remaining(), PAGE - within);
      into.put(pages[slot], within, count);
      at += count;
    }
  }

  /** Past the cache. {@code offset} is that of a sector. */
  void fill(long offset, byte[] into, int length) {
    fill(offset, into, 0, length);
  }

  private void fill(long offset, byte[] into, int from, int length) {
    List<Stretch> known = unread.within(offset, offset + length);
    if (known.isEmpty()) {
      try {
        base.read(offset, ByteBuffer.wrap(into, from, length));
        return;
      } catch (IOException e) {
        cause = String.valueOf(e.getMessage());
        failures = Math.min(MAX_FAILURES, failures + 1);
      }
    }
    boolean allBad = known.size() == 1 && known.get(0).length() == length;
    if (length <= sectorSize() || allBad || (known.isEmpty() && failures == MAX_FAILURES)) {
      Arrays.fill(into, from, from + length, (byte) 0);
      note(offset, offset + length);
    } else {
      int half = Math.max(1, length / sectorSize() / 2) * sectorSize();
      fill(offset, into, from, half);
      fill(offset + half, into, from + half, length - half);
    }
  }

  private void note(long from, long to) {
    if (unread.count() < 16 * MAX_FAILURES) {
      unread.add(from, to);
    }
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    throw new IOException("a scan writes nothing");
  }

  /** Whether a sector can be read, and is zeros. */
  boolean isBlank(long lba) throws IOException {
    long offset = lba * sectorSize();
    return contains(offset, sectorSize())
        && Arrays.equals(read(offset, sectorSize()), new byte[sectorSize()])
        && unread.within(offset, offset + sectorSize()).isEmpty();
  }

  Optional<String> complaint() {
    List<Stretch> all = unread.within(0, size);
    int sector = sectorSize();
    String named =
        all.stream()
            .limit(MAX_NAMED)
            .map(run -> new Extent(run.from() / sector, (run.length() + sector - 1) / sector))
            .map(Extent::toString)
            .collect(Collectors.joining(", "));
    return all.isEmpty()
        ? Optional.empty()
        : Optional.of(
            ("could not read " + named + (all.size() > MAX_NAMED ? " and more" : ""))
                + (" (" + cause + "), so a partition may be missing; copy the disk with ddrescue,")
                + " and scan the copy");
  }
}
