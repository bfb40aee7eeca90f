package mbrfs.check;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import mbrfs.codec.Geometry;
import mbrfs.disk.Disk;
import mbrfs.table.Extent;

/** Looks for a file system that no table has, in sectors that a remedy is about to hand out. */
final class Strays {
  private static final int MIB = 1 << 20;
  private static final int TRACK = Geometry.STANDARD.sectorsPerTrack();
  private static final long CYLINDER = Geometry.STANDARD.sectorsPerCylinder();
  private static final int MAX_BOUNDARIES = 1024;

  private Strays() {}

  /** The next boundary of each kind, and where logical partitions follow EBRs on or near it. */
  static List<Long> usualStartsBehind(long end, int sectorSize) {
    long mib = MIB / sectorSize;
    long aligned = (end + mib - 1) / mib * mib;
    long cylinder = (end + CYLINDER - 1) / CYLINDER * CYLINDER;
    return List.of(
        end, end + TRACK, aligned, aligned + mib, aligned + 2 * mib, cylinder, cylinder + TRACK);
  }

  /** The first that starts in {@code space} and reaches into {@code wanted}, or may. */
  static Optional<VolumeStart> first(Disk disk, Extent space, Extent wanted) throws IOException {
    int size = disk.sectorSize();
    TreeSet<Long> starts = new TreeSet<>(usualStartsBehind(space.start(), size));
    long end = Math.min(space.end(), disk.sectors()) * size;
    long at = space.start() * size;
    for (int count = 0; count < MAX_BOUNDARIES && at < end; count++) {
      at = disk.nextData(at);
      starts.addAll(List.of(at / size, at / MIB * MIB / size));
      at = (at / MIB + 1) * MIB;
    }
    for (long lba : starts.subSet(space.start(), space.end())) {
      Optional<VolumeStart> found = VolumeStart.at(disk, lba * size);
      if (found.filter(volume -> !volume.sized() || volume.extent().overlaps(wanted)).isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }

  static Optional<VolumeStart> first(Disk disk, Extent space) throws IOException {
    return first(disk, space, space);
  }

  static String describe(VolumeStart volume) {
    return volume.content().description()
        + (" starts at sector " + volume.extent().start() + ", where the table has no partition");
  }
}
