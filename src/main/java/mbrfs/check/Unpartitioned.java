package mbrfs.check;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;
import mbrfs.table.Extent;

/** Finds the data in space that belongs to no partition. */
final class Unpartitioned {
  /** {@code content} is empty where it has no header that we know. */
  record Run(Extent extent, String content) {}

  /** What one search found, and the end of the space, which it did not read. */
  record Found(List<Run> runs, Extent unread) {}

  /** Twice the largest gap that boards use. A listing waits for it, so there has to be a limit. */
  private static final long MAX_BYTES_READ = 32 << 20;

  /** Shorter runs of zeros are taken for part of the data around them. */
  private static final int MIN_BREAK_BYTES = 64 << 10;

  /** Asking for holes loads native code, which takes longer than reading this much. */
  private static final int MIN_SKIP_BYTES = 16 << 20;

  /** Keeps a disk with data all over it to one screen. */
  private static final int MAX_RUNS = 12;

  private static final int CHUNK = 256 << 10;

  private final Disk disk;
  private final int sectorSize;
  private long budget = MAX_BYTES_READ;

  Unpartitioned(Disk disk) {
    this.disk = disk;
    this.sectorSize = disk.sectorSize();
  }

  Found search(Extent space) throws IOException {
    List<Run> runs = new ArrayList<>();
    boolean skips = space.sectors() * sectorSize > MIN_SKIP_BYTES;
    long lba = space.start();
    while (true) {
      lba = skips ? disk.nextData(lba * sectorSize) / sectorSize : lba;
      if (lba >= space.end() || budget <= 0) {
        return new Found(runs, space.from(lba));
      }
      int count = (int) Math.min(CHUNK / sectorSize, space.end() - lba);
      Bytes chunk = Bytes.of(disk.read(lba * sectorSize, count * sectorSize));
      budget -= chunk.length();
      for (int i = chunk.isZero() ? count : 0; i < count; i++) {
        Bytes sector = chunk.slice(i * sectorSize, sectorSize);
        if (!sector.isZero()) {
          add(runs, lba + i, sector);
        }
      }
      lba += count;
    }
  }

  private void add(List<Run> runs, long lba, Bytes sector) {
    Optional<String> loader = Loader.startingWith(sector);
    if (!runs.isEmpty()) {
      Run last = runs.get(runs.size() - 1);
      boolean near = (lba - last.extent().end()) * sectorSize < MIN_BREAK_BYTES;
      if (runs.size() == MAX_RUNS || (near && loader.isEmpty())) {
        long start = last.extent().start();
        runs.set(runs.size() - 1, new Run(new Extent(start, lba + 1 - start), last.content()));
        return;
      }
    }
    runs.add(new Run(new Extent(lba, 1), loader.orElse("")));
  }
}
