package mbrfs.scan;

import static mbrfs.check.VolumeStart.peek;

import java.io.IOException;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;
import mbrfs.fs.FatGeometry;

/** The first FAT, and the start of the root folder. What a cut image lacks is not called gone. */
record FatLedger(Disk disk, long start, Bytes head, FatGeometry geometry) implements Ledger {
  private static final int SECTOR = 512;
  private static final int ENTRY = 32;
  private static final int MAX_LINKS = 1 << 14;
  private static final int SAMPLES = 256;
  private static final int DELETED = 0xe5;
  private static final int LONG_NAME = 0x0f;
  private static final int FOLDER = 0x10;

  @Override
  public Use at(long offset, long length) throws IOException {
    if (offset < geometry.data()) {
      return offset < geometry.table() ? Use.FREE : Use.TABLES;
    }
    long cluster = (offset - geometry.data()) / geometry.clusterBytes() + 2;
    if (!isCluster(cluster) || entry(cluster) == 0) {
      return Use.FREE;
    }
    long links = Math.min(MAX_LINKS, length / geometry.clusterBytes() - 1);
    for (long i = 0; i < links && isCluster(cluster); i++) {
      cluster = entry(cluster);
    }
    return isCluster(cluster) ? Use.FILE : Use.SHORT_FILE;
  }

  /** Whether a sample of its entries has one that no FAT could have. */
  boolean isGarbled() throws IOException {
    for (long i = 0; i < SAMPLES && geometry.clusters() > 0; i++) {
      long entry = entry(2 + i * geometry.clusters() / SAMPLES);
      if (entry != 0 && !isCluster(entry) && entry < mask() - 0xf) {
        return true;
      }
    }
    return geometry.writtenBits() == 32 && isPresent(root()) && entry(head.u32(44)) == 0;
  }

  @Override
  public boolean lacksRoot() throws IOException {
    Bytes root = peek(disk, root());
    if (root.u8(0) == 0) {
      return isPresent(root()) && hasFiles();
    }
    for (int at = 0; at < SECTOR && root.u8(at) != 0; at += ENTRY) {
      if (root.u8(at) != DELETED && !isEntry(root.slice(at, ENTRY))) {
        return true;
      }
    }
    return false;
  }

  /** Whether one of the root's first folders does not start as a folder does. */
  boolean lacksFolder() throws IOException {
    Bytes root = peek(disk, root());
    for (int at = 0; at < SECTOR && root.u8(at) != 0; at += ENTRY) {
      long high = geometry.writtenBits() == 32 ? root.u16(at + 20) : 0;
      long folder = placeOf(high << 16 | root.u16(at + 26));
      boolean isFolder = root.u8(at) != DELETED && (root.u8(at + 11) & FOLDER) != 0;
      if (isFolder && isPresent(folder) && !peek(disk, folder).has(0, ".  ")) {
        return true;
      }
    }
    return false;
  }

  /** Such a folder is among the first entries of an EFI system partition's root. */
  boolean hasEfiFolder() throws IOException {
    return peek(disk, root()).contains("EFI        \u0010");
  }

  private static boolean isEntry(Bytes entry) {
    if (entry.u8(11) == LONG_NAME) {
      return entry.u16(26) == 0;
    }
    // The first byte may be a stand-in for 0xe5, and some pad a label with NULs.
    boolean isLabel = (entry.u8(11) & 8) != 0;
    for (int i = 1; i < 11 && !isLabel; i++) {
      if (entry.u8(i) < ' ') {
        return false;
      }
    }
    return entry.u8(11) < 0x40 && (!isLabel || entry.u32(28) == 0);
  }

  private boolean hasFiles() throws IOException {
    for (long cluster = 2; cluster < SAMPLES && isCluster(cluster); cluster++) {
      boolean isBad = entry(cluster) == mask() - 8;
      if (entry(cluster) != 0 && !isBad && placeOf(cluster) != root()) {
        return true;
      }
    }
    return false;
  }

  private long root() {
    return geometry.writtenBits() == 32 ? placeOf(head.u32(44)) : start + geometry.root();
  }

  /** Below 0 for a number that is no cluster. */
  private long placeOf(long cluster) {
    return isCluster(cluster)
        ? start + geometry.data() + (cluster - 2) * geometry.clusterBytes()
        : -1;
  }

  private boolean isPresent(long position) throws IOException {
    return disk.contains(position, SECTOR);
  }

  private boolean isCluster(long number) {
    return number >= 2 && number - 2 < geometry.clusters();
  }

  private long mask() {
    return (1L << Math.min(geometry.writtenBits(), 28)) - 1;
  }

  private long entry(long cluster) throws IOException {
    long bit = cluster * geometry.writtenBits();
    long at = start + geometry.table() + bit / Byte.SIZE;
    return disk.contains(at, 4)
        ? Bytes.of(disk.read(at, 4)).u32(0) >> (bit % Byte.SIZE) & mask()
        : 0;
  }
}
