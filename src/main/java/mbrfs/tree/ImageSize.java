package mbrfs.tree;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.check.Finding;
import mbrfs.check.Findings;
import mbrfs.check.Sizes;
import mbrfs.disk.Patch;
import mbrfs.disk.Storage;
import mbrfs.fs.FileSystem;
import mbrfs.fs.StatedSize;
import mbrfs.table.DiskEnd;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;
import mbrfs.tree.Refusal.Reason;

/** What a text that is written to {@code image-size} does. */
final class ImageSize implements FinalTarget {
  /** The first byte behind something that must not be cut. */
  private record Limit(String what, long end) {}

  private final LiveImage image;
  private final Storage storage;

  ImageSize(LiveImage image) {
    this.image = image;
    this.storage = image.storage();
  }

  @Override
  public void check(String text) throws IOException {
    image.shared(disk -> sizeFor(text, new DiskEnd(disk)));
  }

  @Override
  public void apply(String text) throws IOException {
    image.exclusive(
        disk -> {
          DiskEnd end = new DiskEnd(disk);
          long size = sizeFor(text, end);
          Edit move = overlay -> end.moveTo(overlay, size / storage.sectorSize());
          if (size > storage.size()) {
            grow(size, move);
          } else {
            shrink(size, move);
          }
          return image.table();
        });
  }

  /** Takes the new length back if the edit fails. */
  void grow(long size, Edit move) throws IOException {
    long old = storage.size();
    storage.resize(size);
    image.wrote(old, size - old, null);
    try {
      image.commit(move);
    } catch (IOException e) {
      storage.resize(old);
      throw e;
    }
  }

  private void shrink(long size, Edit move) throws IOException {
    long old = storage.size();
    List<Patch> moved = image.commit(move);
    if (size == old) {
      return;
    }
    try {
      // A power cut must not keep the new length and lose the GPT that goes with it.
      storage.sync();
      storage.resize(size);
    } catch (IOException e) {
      image.commit(
          overlay -> {
            for (Patch patch : moved) {
              patch.revertOn(overlay);
            }
          });
      throw e;
    }
    image.wrote(size, old - size, null);
  }

  private long sizeFor(String text, DiskEnd end) throws IOException {
    storage.requireWritable();
    long present = storage.size();
    int sectorSize = storage.sectorSize();
    Limit limit = limit();
    long least = end.leastSectors((limit.end() + sectorSize - 1) / sectorSize) * sectorSize;
    if (end.endsAt(storage.sectors()) && limit.end() <= present) {
      // An ISO counts the backup as its own.
      least = Math.min(least, present);
    }
    boolean min = Values.word(text).equals("min");
    if (min) {
      requireKnownEnd(limit);
    }
    long size = min ? least : Lengths.bytes(text, present, sectorSize);
    if (size < present) {
      requireTrustworthyTable();
    }
    if (size < least && (size < present || end.hasBackup())) {
      throw new Refusal(
          Reason.INVALID,
          (size + " bytes would cut " + (size < limit.end() ? limit.what() : "the table"))
              + ("; the least is " + least + " (" + Sizes.human(least) + ")"));
    }
    if (size != present) {
      storage.requireResizable(size);
    }
    return size;
  }

  private void requireKnownEnd(Limit limit) throws IOException {
    if (limit.end() == 0) {
      throw new Refusal(
          Reason.INVALID, "there is no partition by which to tell the least size; write a size");
    }
    if (limit.end() > storage.size()) {
      throw new Refusal(
          Reason.INVALID,
          ("the image already ends before " + limit.what() + " does; get a whole copy, or write ")
              + "a size to add zeros");
    }
  }

  private void requireTrustworthyTable() throws IOException {
    for (Finding finding : Findings.of(storage).all()) {
      if (finding.code().equals("sector-size")) {
        throw new Refusal(Reason.INVALID, "it might cut data, since " + finding.message());
      }
    }
  }

  /** A file system counts as a whole, also where its partition was made too small for it. */
  private Limit limit() throws IOException {
    PartitionTable table = image.table();
    List<Extent> live = table.partitioned();
    Limit limit = fileSystem("the disk", 0, live.isEmpty() ? table.diskBytes() : 0, table);
    for (RangeName name : RangeName.allIn(table)) {
      Extent extent = name.in(table).orElseThrow().extent();
      if (live.contains(extent)) {
        limit = later(limit, new Limit(name.fileName(), extent.end() * table.sectorSize()));
        long start = extent.start() * table.sectorSize();
        limit = later(limit, fileSystem(name.fileName(), start, table.bytesPresent(extent), table));
      }
    }
    return limit;
  }

  private Limit fileSystem(String place, long start, long length, PartitionTable table)
      throws IOException {
    Optional<FileSystem> found = FileSystem.at(storage, start, table.diskBytes() - start);
    // An ISO also has the whole disk where it has partitions.
    if (found.isEmpty() || (length == 0 && found.get().family() != FileSystem.Family.ISO)) {
      return new Limit("", 0);
    }
    long size = StatedSize.of(found.get(), storage, start).orElse(length);
    return new Limit("the " + found.get().name() + " file system in " + place, start + size);
  }

  private static Limit later(Limit first, Limit second) {
    return second.end() > first.end() ? second : first;
  }
}
