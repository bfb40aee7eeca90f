package mbrfs.fs;

import java.io.IOException;
import mbrfs.codec.Bpb;
import mbrfs.disk.Disk;

/**
 * What a FAT's boot sector says, in bytes, whether or not that makes sense.
 *
 * @param writtenBits the width of the entries in its table
 */
public record FatGeometry(
    int writtenBits,
    long table,
    long root,
    long data,
    int clusterBytes,
    long clusters,
    long totalBytes) {
  public static final int MIN_FAT16_CLUSTERS = 4085;
  public static final int MIN_FAT32_CLUSTERS = 65525;

  /** {@code bpb} is that of the FAT at {@code start}. */
  public static FatGeometry of(Bpb bpb, Disk disk, long start) throws IOException {
    return of(bpb, Window.of(disk, start, disk.size() - start));
  }

  static FatGeometry of(Bpb bpb, Window boot) throws IOException {
    long sector = bpb.bytesPerSector();
    boolean wide = bpb.family() == Bpb.Family.FAT32;
    long table = boot.u16(14) * sector;
    long tableBytes = (wide ? boot.u32(36) : boot.u16(22)) * sector;
    long root = table + boot.u8(16) * tableBytes;
    long data = root + (boot.u16(17) * 32L + sector - 1) / sector * sector;
    long total = (boot.u16(19) != 0 ? boot.u16(19) : boot.u32(32)) * sector;
    int clusterBytes = Math.max(1, boot.u8(13)) * (int) sector;
    long clusters = Math.max(0, total - data) / clusterBytes;
    int bits = wide ? 32 : narrowBits(boot, clusters, table, tableBytes);
    return new FatGeometry(bits, table, root, data, clusterBytes, clusters, total);
  }

  /** The name in the boot sector is only a comment, so the table must bear it out. */
  private static int narrowBits(Window boot, long clusters, long table, long tableBytes)
      throws IOException {
    boolean roomFor16 = (clusters + 2) * 2 <= tableBytes;
    if (clusters < MIN_FAT16_CLUSTERS) {
      return boot.has(54, "FAT16") && roomFor16 && boot.u16(table + 2) == 0xffff ? 16 : 12;
    }
    return boot.has(54, "FAT12") && !roomFor16 ? 12 : 16;
  }

  /** The width by the specification, which goes by the number of clusters alone. */
  public int countedBits() {
    return clusters < MIN_FAT16_CLUSTERS ? 12 : clusters < MIN_FAT32_CLUSTERS ? 16 : 32;
  }
}
