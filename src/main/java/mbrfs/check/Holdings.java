package mbrfs.check;

import java.io.IOException;
import java.util.Optional;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;
import mbrfs.fs.FileSystem;
import mbrfs.fs.Signatures;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableJson;

/** What the partitions of a disk hold, as {@code layout} and {@code table.json} show it. */
public final class Holdings {
  /** {@code text} is empty only for a range that is all zeros. */
  record Holding(String text, String uuid) {}

  /** For all partitions together. A listing waits for it. */
  private static final long MAX_BYTES_READ = 32 << 20;

  private static final int CHUNK = 128 << 10;

  private final Disk disk;
  private final PartitionTable table;
  private final long share;

  Holdings(Disk disk, PartitionTable table) {
    this.disk = disk;
    this.table = table;
    this.share = MAX_BYTES_READ / Math.max(1, table.partitioned().size());
  }

  /** The table as JSON, with what blkid says of each partition. */
  public static String tableJson(Disk disk, String device) throws IOException {
    PartitionTable table = PartitionTable.read(disk);
    return TableJson.of(table, device, new Holdings(disk, table)::tags);
  }

  private TableJson.Tags tags(Extent extent) throws IOException {
    return outermost(signatures(extent))
        .map(found -> new TableJson.Tags(found.type(), found.label(), found.uuid()))
        .orElse(TableJson.Tags.NONE);
  }

  private Signatures signatures(Extent extent) throws IOException {
    return Signatures.in(disk, extent.start() * table.sectorSize(), table.bytesPresent(extent));
  }

  private static Optional<FileSystem> outermost(Signatures found) {
    return found.wrapper().or(found::content);
  }

  /** Empty where no format is known in it. */
  Optional<Holding> formatOf(Extent extent) throws IOException {
    Signatures found = signatures(extent);
    String inner =
        found.wrapper().flatMap(raid -> found.content()).map(c -> " of " + words(c)).orElse("");
    return outermost(found).map(outer -> new Holding(words(outer) + inner, outer.uuid()));
  }

  private static String words(FileSystem found) {
    return found.description()
        + (found.type().equals(found.name()) ? "" : " (" + found.type() + ")");
  }

  Holding of(Extent extent) throws IOException {
    Optional<Holding> format = formatOf(extent);
    return format.isPresent() ? format.get() : new Holding(unformatted(extent), "");
  }

  private String unformatted(Extent extent) throws IOException {
    int sector = table.sectorSize();
    long start = extent.start() * sector;
    long bytes = table.bytesPresent(extent);
    Optional<String> loader =
        bytes < sector ? Optional.empty() : Loader.startingWith(Bytes.of(disk.read(start, sector)));
    return loader.isPresent() ? loader.get() : search(start, start + bytes);
  }

  private String search(long start, long end) throws IOException {
    long at = start;
    for (long budget = share; at < end && budget > 0; budget -= CHUNK) {
      int count = (int) Math.min(CHUNK, end - at);
      if (!Bytes.of(disk.read(at, count)).isZero()) {
        return "data";
      }
      at += count;
      // Asking for holes loads native code, so it waits until reading would not do.
      if (end - at > budget - CHUNK && at < end) {
        at = disk.nextData(at);
      }
    }
    return at < end ? "not read from " + at / table.sectorSize() + " on" : "";
  }
}
