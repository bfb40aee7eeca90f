package mbrfs.repair;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.check.Remedy;
import mbrfs.codec.Bytes;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.disk.Patch;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;

/**
 * Keeps every remedy off data and boot code, whatever it meant to do. It may change the tables,
 * zeros that belong to nothing, and what it has claimed.
 */
final class Trespass {
  private Trespass() {}

  /** Says what the patches would harm, if anything. */
  static Optional<String> by(List<Patch> patches, Remedy remedy, Disk before, List<Extent> taken)
      throws IOException {
    List<Extent> tables = PartitionTable.read(before).ownSectors();
    for (Patch patch : patches) {
      long lba = patch.offset() / before.sectorSize();
      if (patch.changedOffsets().anyMatch(offset -> offset < Mbr.BOOTSTRAP_SIZE)) {
        return Optional.of("the boot code");
      }
      if (patch.offset() == 0 || holds(remedy.claims(), lba)) {
        continue;
      }
      if (holds(taken, lba)) {
        return Optional.of("sector " + lba + ", which a partition or file system has");
      }
      if (!holds(tables, lba) && !Bytes.of(before.read(patch.offset(), Mbr.SIZE)).isZero()) {
        return Optional.of("sector " + lba + ", which holds data that may be wanted; see layout");
      }
    }
    return Optional.empty();
  }

  private static boolean holds(List<Extent> extents, long lba) {
    return extents.stream().anyMatch(extent -> extent.contains(lba));
  }
}
