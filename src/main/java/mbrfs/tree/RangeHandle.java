package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import mbrfs.table.PartitionTable;
import mbrfs.tree.Refusal.Reason;

/** An open partition. Data goes straight to and from the image, as with a block device. */
final class RangeHandle implements Handle {
  private interface Transfer {
    void run() throws IOException;
  }

  private final RangeFile file;
  private final LiveImage image;
  private final long base;
  private final long length;
  private volatile Optional<Range> lastSeen;
  private volatile boolean stale;
  private volatile boolean writingTable;

  /** Whether the writer takes the file for empty, so that what it skips must become zeros. */
  private volatile boolean replacing;

  /** How far such a writer has come. */
  private volatile long reach;

  RangeHandle(RangeFile file, Access access) {
    this.file = file;
    this.image = file.image();
    this.base = file.range().extent().start() * file.table().sectorSize();
    this.length = file.length();
    this.lastSeen = Optional.of(file.range());
    this.replacing = access == Access.REPLACE;
  }

  boolean isReplacing(RangeName name) {
    return replacing && file.name().equals(name);
  }

  long reach() {
    return reach;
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
  public void read(long offset, ByteBuffer into) throws IOException {
    ByteBuffer part = into.slice(into.position(), (int) within(offset, into.remaining()));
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
  public void write(long offset, ByteBuffer from) throws IOException {
    ByteBuffer part = from.slice(from.position(), (int) within(offset, from.remaining()));
    if (!part.hasRemaining()) {
      throw full();
    }
    advance(offset, part.remaining(), () -> image.storage().write(base + offset, part));
    from.position(from.position() + part.position());
  }

  @Override
  public void zero(long offset, long count) throws IOException {
    long present = within(offset, count);
    if (present > 0) {
      advance(offset, present, () -> image.storage().zero(base + offset, present));
    }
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
    advance(offset + count, 0, () -> {});
  }

  @Override
  public synchronized void truncate(long size) throws IOException {
    // qemu-img empties its target this way instead of by O_TRUNC, and then skips all zeros.
    if (size == 0 && file.caller().program().equals("qemu-img")) {
      replacing = true;
      reach = 0;
    }
    if (replacing) {
      reserve(0, size);
    }
  }

  /** Runs a change of {@code count} bytes, after zeroing any gap that a replacing writer left. */
  private void advance(long offset, long count, Transfer transfer) throws IOException {
    if (!replacing) {
      change(offset, count, transfer);
      return;
    }
    synchronized (this) {
      long gap = offset - reach;
      if (gap > 0) {
        change(reach, gap, () -> image.storage().zero(base + reach, gap));
      }
      change(offset, count, transfer);
      reach = Math.max(reach, offset + count);
    }
  }

  private void change(long offset, long count, Transfer transfer) throws IOException {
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

  private PartitionTable changeTable(Transfer transfer) throws IOException {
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
    image.noticeChanges();
    if (stale) {
      throw new Refusal(Reason.STALE, "it was moved or resized while open; open it again");
    }
  }

  private long within(long offset, long count) {
    return Math.max(0, Math.min(count, length - offset));
  }

  private Refusal full() {
    return new Refusal(
        Reason.NO_SPACE,
        file.range().extent().sectors() == 0
            ? "the slot is empty; make the partition first, in table"
            : "it has " + length + " bytes and was sent more; make it larger, or the data smaller");
  }

  @Override
  public void close() {
    image.openRanges().remove(this);
  }
}
