package mbrfs.scan;

import java.util.Map;
import java.util.Optional;
import mbrfs.check.VolumeStart;
import mbrfs.codec.Geometry;
import mbrfs.codec.PartitionType;
import mbrfs.fs.ext.ExtOutline;
import mbrfs.table.Extent;

/**
 * A file system that may have been a partition.
 *
 * @param seenAt the byte at which its header, or the backup of that, was found
 * @param knowsStart whether it gives this very sector as its start, which no image file would
 */
record Find(
    VolumeStart volume,
    long seenAt,
    boolean byBackup,
    Health health,
    boolean knowsStart,
    Optional<ExtOutline> ext,
    String evidence) {
  /** How much is in place of the structures that were sought. The best first. */
  enum Health {
    WHOLE,
    DAMAGED,
    /** Without its root folder or its tables. */
    DEAD
  }

  /** For those whose family has no type or a less exact one. */
  private static final Map<String, Integer> TYPES =
      Map.of(
          "fat12", 0x01,
          "fat16", 0x0e,
          "LVM", 0x8e,
          "md RAID", 0xfd,
          "BitLocker", 0x07,
          "udf", 0x07,
          "hfs", 0xaf,
          "hfsplus", 0xaf,
          "apfs", 0xaf,
          "ufs", 0xa5);

  private static final int TRACK = Geometry.STANDARD.sectorsPerTrack();
  private static final long CYLINDER = Geometry.STANDARD.sectorsPerCylinder();

  /** Whether it is sound, and starts where a partition would. Few image files do. */
  boolean looksLikePartition(long mib) {
    long start = start();
    boolean isUsual = start % mib == 0 || start % CYLINDER == 0 || start % CYLINDER == TRACK;
    return isSound() && (isUsual || knowsStart);
  }

  /** Whether it starts behind the other as a next partition would, with room for an EBR at most. */
  boolean adjoins(Find before, long mib) {
    long gap = start() - before.extent().end();
    boolean isNear = before.volume.sized() && gap >= 0 && gap < 2 * mib;
    return isNear && !before.mayHaveOverlay() && looksLikePartition(mib);
  }

  /** OpenWrt keeps its changes behind one of these, in the same partition. */
  boolean mayHaveOverlay() {
    return name().equals("squashfs") || name().equals("erofs");
  }

  /** Whole, and with its first header. */
  boolean isSound() {
    return isWhole() && !byBackup;
  }

  boolean isWhole() {
    return health == Health.WHOLE;
  }

  Extent extent() {
    return volume.extent();
  }

  long start() {
    return extent().start();
  }

  String name() {
    return volume.content().name();
  }

  int type() {
    int usual = volume.content().family().usualType();
    return TYPES.getOrDefault(name(), usual < 0 ? PartitionType.LINUX : usual);
  }

  String description() {
    return volume.content().description() + ": " + evidence;
  }

  /** For a sentence about another. */
  String mention() {
    return "the " + name() + " at sector " + start();
  }
}
