package mbrfs.table;

import java.util.List;
import mbrfs.codec.Chs;
import mbrfs.codec.Geometry;

/** No disk records its geometry, so it is worked out from the CHS fields of the partitions. */
public final class ChsGeometry {
  private static final List<Geometry> COMMON =
      List.of(
          Geometry.STANDARD,
          new Geometry(64, 32),
          new Geometry(16, 63),
          new Geometry(128, 63),
          new Geometry(240, 63),
          new Geometry(4, 32));

  private ChsGeometry() {}

  /** One that explains every field, or else the common one that explains the most. */
  public static Geometry of(PartitionTable table) {
    List<Partition> partitions = table.partitions();
    Geometry best = Geometry.STANDARD;
    for (Geometry common : COMMON) {
      if (mismatches(partitions, common) < mismatches(partitions, best)) {
        best = common;
      }
    }
    if (mismatches(partitions, best) == 0) {
      return best;
    }
    for (int sectors = 63; sectors > 0; sectors--) {
      for (int heads = 256; heads > 0; heads--) {
        Geometry rare = new Geometry(heads, sectors);
        if (partitions.stream().allMatch(partition -> agrees(partition, rare))) {
          return rare;
        }
      }
    }
    return best;
  }

  public static boolean agrees(Partition partition, Geometry geometry) {
    return agrees(partition.entry().first(), partition.start(), geometry)
        && agrees(partition.entry().last(), partition.extent().end() - 1, geometry);
  }

  private static boolean agrees(Chs chs, long lba, Geometry geometry) {
    return chs.isPlaceholder() || chs.equals(geometry.chs(lba));
  }

  private static long mismatches(List<Partition> partitions, Geometry geometry) {
    return partitions.stream().filter(partition -> !agrees(partition, geometry)).count();
  }
}
