package mbrfs.check;

import java.io.IOException;
import java.util.Optional;
import mbrfs.disk.Disk;
import mbrfs.fs.FileSystem;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;

/**
 * The facts that several checks need.
 *
 * @param wholeDisk a file system that starts at the disk's first byte
 */
record Survey(Disk disk, PartitionTable table, BootCode bootCode, Optional<FileSystem> wholeDisk) {
  static Survey of(Disk disk) throws IOException {
    PartitionTable table = PartitionTable.read(disk);
    return new Survey(
        disk, table, BootCode.of(table.mbr()), FileSystem.at(disk, 0, table.diskBytes()));
  }

  /** Such an image nests its partitions on purpose, so that it boots as a CD and as a disk. */
  boolean isIso() {
    return wholeDisk.isPresent() && wholeDisk.get().family() == FileSystem.Family.ISO;
  }

  Optional<FileSystem> fileSystemIn(Extent extent) throws IOException {
    return FileSystem.at(disk, extent.start() * disk.sectorSize(), table.bytesPresent(extent));
  }
}
