package mbrfs.scan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import mbrfs.fs.LuksMarks;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;

/** Decides where to look. Positions are in bytes. */
final class Search {
  /** Every {@code period} bytes, from {@code phase} on. */
  private record Grid(long period, long phase) {
    long next(long from) {
      return from + Math.floorMod(phase - from, period);
    }
  }

  private static final long MIB = 1 << 20;

  /** The first backup superblock of ext, with blocks of 1, 2 and 4 KiB. */
  private static final List<Long> EXT_BACKUPS = List.of(8 * MIB, 32 * MIB, 128 * MIB);

  /** No header lies further into its volume. */
  private static final long HEAD = 256 << 10;

  /** More than a cylinder, to which the space behind a file system may have been rounded. */
  private static final long BEHIND = 9 * MIB;

  /** Only a dead file system has partitions in it, so a large disk is not searched for those. */
  private static final int MAX_LOOKS_INSIDE = 10_000;

  private static final int MAX_NEIGHBOURHOODS = 512;

  private final TolerantDisk disk;
  private final int sectorSize;
  private final Traces traces;
  private final Sweep sweep;
  private final List<Grid> grids = new ArrayList<>(List.of(new Grid(MIB, 0)));
  private final Set<Extent> visited = new HashSet<>();

  private Search(TolerantDisk disk) {
    this.disk = disk;
    this.sectorSize = disk.sectorSize();
    this.traces = new Traces(disk);
    this.sweep = new Sweep(disk, traces);
    long track = 63L * sectorSize;
    for (int head = 0; head < 3; head++) {
      grids.add(new Grid(255 * track, head * track));
    }
    for (long backup : EXT_BACKUPS) {
      grids.add(new Grid(255 * track, backup));
      grids.add(new Grid(255 * track, backup + track));
    }
  }

  static Traces run(TolerantDisk disk, PartitionTable table, boolean deep, LongConsumer progress)
      throws IOException {
    Search search = new Search(disk);
    // The likely places come first, so that a flood of image files cannot crowd them out.
    for (Extent partition : table.partitioned()) {
      search.around(partition);
    }
    search.sweep.over(0, BEHIND, Search::ignore);
    search.sweep.over(disk.size() - MIB, disk.size(), Search::ignore);
    search.boundaries(deep ? Search::ignore : progress);
    search.neighbours();
    if (deep) {
      search.sweep.over(0, disk.size(), progress);
      search.neighbours();
    }
    return search.traces;
  }

  private static void ignore(long reached) {}

  private void boundaries(LongConsumer progress) throws IOException {
    int inside = 0;
    long at = 0;
    while (at < disk.size()) {
      look(at);
      progress.accept(at);
      long covered = endOfVolumeAround(at / sectorSize) * sectorSize;
      long from = covered > at && ++inside > MAX_LOOKS_INSIDE ? covered : at + 1;
      // NTFS has its backup before a boundary, and the others their headers behind one.
      long data = from < disk.size() ? disk.nextData(from) : from;
      at = next(Math.max(from, data - HEAD));
    }
  }

  private long next(long from) {
    long next = Long.MAX_VALUE;
    for (Grid grid : grids) {
      next = Math.min(next, grid.next(from));
    }
    return next;
  }

  private long endOfVolumeAround(long lba) {
    long end = 0;
    for (Find find : traces.finds()) {
      if (find.isWhole() && find.extent().contains(lba)) {
        end = Math.max(end, find.extent().end());
      }
    }
    return end;
  }

  /** A place where a partition may start, or end. */
  private void look(long at) throws IOException {
    traces.tryStart(at);
    for (long sector : new long[] {-1, 0, 6, 12}) {
      traces.trySector(at + sector * sectorSize);
    }
    traces.trySector(at + 1024);
    for (long distance : LuksMarks.SECOND_HEADERS) {
      traces.tryLuks(at + distance);
    }
  }

  /** Partitions follow each other closely, whatever their alignment. */
  private void neighbours() throws IOException {
    int before = -1;
    while (visited.size() > before) {
      before = visited.size();
      for (Find find : traces.finds()) {
        around(find.extent());
      }
      List<Ebr> ebrs = traces.ebrs();
      for (Ebr ebr : ebrs) {
        around(ebr.extent());
        traces.trySector((ebrs.get(0).lba() + ebr.link().start()) * sectorSize);
      }
    }
  }

  private void around(Extent extent) throws IOException {
    if (visited.size() < MAX_NEIGHBOURHOODS && visited.add(extent)) {
      long start = extent.start() * sectorSize;
      long end = extent.end() * sectorSize;
      for (long at : new long[] {start, end}) {
        look(at);
        for (long backup : EXT_BACKUPS) {
          traces.trySector(at + backup + (backup == 8 * MIB ? 1024 : 0));
        }
      }
      sweep.over(start - MIB, start, Search::ignore);
      sweep.over(end, end + BEHIND, Search::ignore);
    }
  }
}
