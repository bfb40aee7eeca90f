package mbrfs.tree;

import java.io.IOException;
import java.util.Optional;
import mbrfs.disk.Storage;
import mbrfs.fs.FileSystem;
import mbrfs.table.PartitionTable;

/** {@code gap}: the disk up to its first partition, at the disk's own offsets. */
record GapFile(LiveImage image, long size) implements Node {
  static GapFile of(LiveImage image) throws IOException {
    PartitionTable table = image.table();
    boolean allTaken =
        table.partitioned().isEmpty()
            && table.governingGpt().isEmpty()
            && image.shared(disk -> FileSystem.at(disk, 0, table.diskBytes())).isPresent();
    return new GapFile(image, allTaken ? 0 : table.bytesPresent(table.gap()));
  }

  @Override
  public Attributes attributes(String path, Storage storage) throws IOException {
    return Node.super.attributes(path, storage).withFootprint(new ImageBytes(image, 0));
  }

  @Override
  public Optional<Refusal> writeProtection() {
    return image.writeProtection();
  }

  @Override
  public Handle open(Access access) {
    return new GapHandle(image, size);
  }
}
