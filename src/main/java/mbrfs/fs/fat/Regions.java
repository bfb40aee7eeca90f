package mbrfs.fs.fat;

import java.util.List;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.fs.VolumeException;

/**
 * Where the parts of a volume lie, in bytes.
 *
 * @param bits 12, 16 or 32
 * @param tables the copies of the FAT that are in use; the first is the one that is read
 * @param rootCluster 0 where the root folder has a region of its own
 * @param summary FAT32's sector with the count of free clusters, or 0
 * @param clusters how many there are, numbered from {@link #FIRST_CLUSTER}
 * @param serial tells it from a volume that was formatted with the same sizes
 */
record Regions(
    int bits,
    List<Long> tables,
    long root,
    int rootBytes,
    int rootCluster,
    long summary,
    long data,
    int clusterBytes,
    int clusters,
    long totalBytes,
    long serial) {
  static final int FIRST_CLUSTER = 2;

  private static final int NOT_MIRRORED = 0x80;

  /** The numbers above these many clusters mark bad ones and the ends of chains. */
  private static final int RESERVED_NUMBERS = 11;

  static Regions decode(byte[] bootSector) throws VolumeException {
    int bits =
        switch (Bpb.decode(bootSector).map(Bpb::family).orElse(Bpb.Family.NTFS)) {
          case FAT12 -> 12;
          case FAT16 -> 16;
          case FAT32 -> 32;
          default -> throw Damage.of("its boot sector has no parameter block");
        };
    Bytes bytes = Bytes.of(bootSector);
    long sector = bytes.u16(11);
    long firstTable = bytes.u16(14) * sector;
    long tableBytes = (bits == 32 ? bytes.u32(36) : bytes.u16(22)) * sector;
    long root = firstTable + bytes.u8(16) * tableBytes;
    int rootBytes = bytes.u16(17) * Entry.BYTES;
    long data = root + (rootBytes + sector - 1) / sector * sector;
    long total = (bytes.u16(19) != 0 ? bytes.u16(19) : bytes.u32(32)) * sector;
    int clusterBytes = bytes.u8(13) * (int) sector;
    long clusters = (total - data) / clusterBytes;
    if (clusters < 1 || clusters > (1 << Math.min(bits, 28)) - RESERVED_NUMBERS) {
      throw Damage.of("its boot sector makes " + clusters + " clusters of a FAT" + bits);
    }
    if ((clusters + FIRST_CLUSTER) * bits > tableBytes * Byte.SIZE) {
      throw Damage.of("its FAT is too small for its " + clusters + " clusters");
    }
    long rootCluster = bits == 32 ? bytes.u32(44) : 0;
    if (bits == 32 ? rootCluster < FIRST_CLUSTER || rootCluster > clusters + 1 : rootBytes == 0) {
      throw Damage.of("its boot sector leads to no root folder");
    }
    long summary = bits == 32 && bytes.u16(48) < bytes.u16(14) ? bytes.u16(48) * sector : 0;
    return new Regions(
        bits,
        tablesInUse(bytes, bits, firstTable, tableBytes),
        root,
        rootBytes,
        (int) rootCluster,
        summary,
        data,
        clusterBytes,
        (int) clusters,
        total,
        bytes.u32(bits == 32 ? 67 : 39));
  }

  private static List<Long> tablesInUse(Bytes bytes, int bits, long first, long length)
      throws VolumeException {
    int count = bytes.u8(16);
    if (bits != 32 || (bytes.u8(40) & NOT_MIRRORED) == 0) {
      return count == 1 ? List.of(first) : List.of(first, first + length);
    }
    int active = bytes.u8(40) & 0xf;
    if (active >= count) {
      throw Damage.of("its boot sector names a copy of the FAT that it does not have");
    }
    return List.of(first + active * length);
  }

  boolean isCluster(int number) {
    return number >= FIRST_CLUSTER && number - FIRST_CLUSTER < clusters;
  }

  /** A folder's first cluster as ".." has it: 0 for the root, also where that has a cluster. */
  int asParent(int cluster) {
    return cluster == rootCluster ? 0 : cluster;
  }

  long offsetOf(int cluster) {
    return data + (long) (cluster - FIRST_CLUSTER) * clusterBytes;
  }

  int clustersFor(long bytes) {
    return (int) ((bytes + clusterBytes - 1) / clusterBytes);
  }
}
