package mbrfs.tree;

import java.io.IOException;
import java.util.Optional;
import mbrfs.disk.Storage;
import mbrfs.table.PartitionTable;
import mbrfs.tree.Refusal.Reason;

/** {@code partN} or {@code gptN}, as {@code table} has it. */
record RangeFile(LiveImage image, RangeName name, PartitionTable table, Range range)
    implements Node {
  @Override
  public long size() {
    return table.bytesPresent(range.extent());
  }

  /** Its offset in the image. */
  long base() {
    return range.extent().start() * table.sectorSize();
  }

  @Override
  public Attributes attributes(String path, Storage storage) throws IOException {
    return Node.super.attributes(path, storage).withFootprint(new ImageBytes(image, base()));
  }

  /** Cloning tools ask whether their copy fits, and all of a partition can be written over. */
  @Override
  public Optional<Space> space() {
    return Optional.of(Space.ofBytes(size(), size()));
  }

  @Override
  public Optional<Refusal> writeProtection() {
    if (range.holdsOthers() && image.writeProtection().isEmpty()) {
      return Optional.of(
          new Refusal(
              Reason.READ_ONLY_FILE,
              "it holds other partitions, which a write would destroy; write to one of those"));
    }
    return image.writeProtection();
  }

  @Override
  public Handle open(Access access) throws IOException {
    RangeHandle handle = new RangeHandle(this, access);
    try {
      image.shared(
          disk -> {
            image.openRanges().add(handle);
            // An edit may have come between finding this file and opening it.
            handle.tableChanged(image.table());
            return handle;
          });
      if (access == Access.REPLACE) {
        handle.truncate(0);
      }
      return handle;
    } catch (IOException | RuntimeException | Error e) {
      handle.close();
      throw e;
    }
  }
}
