package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import mbrfs.disk.Storage;
import mbrfs.disk.Stretches;
import mbrfs.disk.Stretches.Stretch;
import mbrfs.table.PartitionTable;
import mbrfs.tree.Refusal.Reason;

/** An open partition. Data goes straight to and from the image, as with a block device. */
final class RangeHandle implements Handle, FileEnd.Backing {
  private final RangeFile file;
  private final LiveImage image;
  private final long base;
  private final long length;
  private final FileEnd end;
  private volatile Optional<Range> lastSeen;
  private volatile boolean stale;
  private volatile boolean writingTable;

  /** Space beyond the end that was set aside, and that zeroing would give away again. */
  private final Stretches reserved = new Stretches();

  RangeHandle(RangeFile file, Access access) {
    this.file = file;
    this.image = file.image();
    this.base = file.base();
    this.length = file.size();
    this.lastSeen = Optional.of(file.range());
    Cut.Target target = new Cut.Target(file.name().fileName(), base, length);
    this.end = new FileEnd(image.cuts(), target, this, access);
  }

  /** A partition that covers the table may move itself, as when an ISO is copied into it. */
  void tableChanged(PartitionTable table) {
    Optional<Range> now = file.name().in(table);
    if (!writingTable && !now.equals(lastSeen)) {
      stale = true;
    }
    lastSeen = now;
  }

  @Override
  public boolean isPartition() {
    return true;
  }

  @Override
  public long size() {
    return length;
  }

  @Override
  public boolean isTruncated() {
    return end.isCut();
  }

  @Override
  public long end() {
    return end.offset();
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    long present = Math.max(0, Math.min(into.remaining(), end() - offset));
    ByteBuffer part = into.slice(into.position(), (int) present);
    image.shared(
        disk -> {
          requireInPlace();
          if (part.hasRemaining()) {
            disk.read(base + offset, part);
          }
          return into.position(into.position() + part.position());
        });
  }

  @Override
  public long nextData(long from, long to) throws IOException {
    return image.shared(
        disk -> {
          requireInPlace();
          return disk.nextData(base + from, base + to) - base;
        });
  }

  @Override
  public long nextHole(long from, long to) throws IOException {
    return image.shared(
        disk -> {
          requireInPlace();
          return disk.nextHole(base + from, base + to) - base;
        });
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    ByteBuffer part = from.slice(from.position(), (int) within(offset, from.remaining()));
    if (!part.hasRemaining()) {
      throw full();
    }
    int count = part.remaining();
    end.write(
        offset, count, () -> change(offset, count, () -> storage().write(base + offset, part)));
    from.position(from.position() + part.position());
  }

  /** The kernel has one size for all, which may be another process's. */
  @Override
  public void append(long offset, ByteBuffer from) throws IOException {
    write(end(), from);
  }

  @Override
  public void zero(long offset, long count) throws IOException {
    long present = within(offset, count);
    if (present > 0) {
      end.writeInPlace(offset, present, () -> punch(offset, present));
    }
  }

  @Override
  public void blank(long offset, long count) throws IOException {
    punch(offset, count);
    synchronized (reserved) {
      for (Stretch part : reserved.within(offset, offset + count)) {
        setAside(part.from(), part.length());
      }
    }
  }

  private void punch(long offset, long count) throws IOException {
    change(offset, count, () -> storage().zero(base + offset, count));
  }

  @Override
  public void requireRoomFor(long bytes) throws Refusal {
    if (bytes > length) {
      throw full();
    }
  }

  @Override
  public void reserve(long offset, long count) throws IOException {
    requireRoomFor(offset + count);
    // First, so that no byte is zeroed for a request that fails.
    preallocate(offset, count);
    end.write(offset + count, 0, () -> {});
  }

  @Override
  public void preallocate(long offset, long count) throws IOException {
    long present = within(offset, count);
    if (present > 0) {
      setAside(offset, present);
      if (offset + present > end()) {
        synchronized (reserved) {
          reserved.add(offset, offset + present);
        }
      }
    }
  }

  /** Changes no byte, so it holds no lock while the host works. */
  private void setAside(long offset, long count) throws IOException {
    requireInPlace();
    if (!storage().reserve(base + offset, count)) {
      throw new Refusal(
          Reason.UNSUPPORTED,
          "the file system that holds the image cannot set space aside; write the bytes");
    }
  }

  @Override
  public void truncate(long size) throws IOException {
    if (size <= end()) {
      synchronized (reserved) {
        reserved.removeFrom(size);
      }
    }
    end.truncate(size);
  }

  @Override
  public void endTruncation() {
    end.close();
  }

  private void change(long offset, long count, Step transfer) throws IOException {
    try {
      transfer(offset, count, transfer);
    } finally {
      image.wrote(base + offset, count, null);
    }
  }

  private void transfer(long offset, long count, Step transfer) throws IOException {
    boolean done =
        image.shared(
            disk -> {
              requireInPlace();
              boolean plainData = !image.holdsTable(base + offset, count);
              if (plainData) {
                transfer.run();
              }
              return plainData;
            });
    if (!done) {
      image.exclusive(disk -> changeTable(transfer));
    }
  }

  private PartitionTable changeTable(Step transfer) throws IOException {
    requireInPlace();
    writingTable = true;
    try {
      transfer.run();
      return image.table();
    } finally {
      writingTable = false;
    }
  }

  private void requireInPlace() throws IOException {
    image.recentTable();
    if (stale) {
      throw new Refusal(Reason.STALE, "it was moved or resized while open; open it again");
    }
  }

  private Storage storage() {
    return image.storage();
  }

  private long within(long offset, long count) {
    return Math.max(0, Math.min(count, length - offset));
  }

  @Override
  public Refusal full() {
    return new Refusal(
        Reason.NO_SPACE,
        file.range().extent().sectors() == 0
            ? "the slot is empty; make the partition first, in table"
            : "it has " + length + " bytes and was sent more; make it larger, or the data smaller");
  }

  @Override
  public void close() {
    endTruncation();
    image.openRanges().remove(this);
  }
}
