package mbrfs.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import mbrfs.disk.PendingBytes.Piece;
import mbrfs.disk.PendingBytes.Source;
import org.jspecify.annotations.Nullable;

/** An image that takes any change, and keeps it aside until it is committed or discarded. */
public final class OverlayImage implements Storage, Closeable {
  private static final int CHUNK = 256 * 1024;
  private static final ByteBuffer ZEROS = ByteBuffer.allocate(CHUNK).asReadOnlyBuffer();

  private final OpenImage base;
  private final boolean mayCommit;
  private final PendingBytes pending = new PendingBytes();
  private final AtomicLong version = new AtomicLong();

  /** Null until the first change. So long, the length is the image's, whatever becomes of that. */
  private volatile @Nullable Baseline baseline;

  private volatile long size;
  private volatile Instant changedAt = Instant.EPOCH;

  /** The image is open read-only, and stays open when this is closed. */
  public OverlayImage(OpenImage base, boolean mayCommit) throws IOException {
    this.base = base;
    this.mayCommit = mayCommit;
  }

  /** The image without the changes. */
  public Storage base() {
    return base;
  }

  /** Differs after every change. */
  public long version() {
    return version.get();
  }

  @Override
  public Path path() {
    return base.path();
  }

  @Override
  public boolean isWritable() {
    return true;
  }

  @Override
  public int sectorSize() {
    return base.sectorSize();
  }

  @Override
  public long size() throws IOException {
    return baseline == null ? base.size() : size;
  }

  @Override
  public Instant modified() {
    return baseline == null ? base.modified() : changedAt;
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    for (Piece piece : pending.pieces(offset, offset + into.remaining())) {
      ByteBuffer part = into.slice(into.position(), (int) piece.length());
      switch (piece.source()) {
        case STORED -> pending.read(piece.from(), part);
        case BELOW -> base.read(piece.from(), part);
        case ZEROS -> fillWithZeros(part);
      }
      into.position(into.position() + part.limit());
    }
  }

  private static void fillWithZeros(ByteBuffer part) {
    while (part.hasRemaining()) {
      part.put(ZEROS.slice(0, Math.min(CHUNK, part.remaining())));
    }
  }

  @Override
  public long nextData(long offset) throws IOException {
    return nextData(offset, Math.max(offset, size()));
  }

  @Override
  public long nextData(long from, long to) throws IOException {
    long stop = Math.min(Math.min(to, Math.max(from, size())), pending.nextStored(from));
    for (long at = pending.skipZeroed(from); at < stop; ) {
      long below = base.nextData(at, stop);
      at = pending.skipZeroed(below);
      if (at == below) {
        return at;
      }
    }
    return stop;
  }

  @Override
  public long nextHole(long from, long to) throws IOException {
    long stop = Math.min(to, pending.nextZeroed(from));
    long end = Math.min(stop, size());
    for (long at = pending.skipStored(from); at < end; ) {
      long below = base.nextHole(at, end);
      at = pending.skipStored(below);
      if (at == below && at < end) {
        return at;
      }
    }
    return stop;
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    requireRange(offset, from.remaining());
    if (from.hasRemaining()) {
      begin().include(offset, offset + from.remaining());
      try {
        pending.write(offset, from);
      } finally {
        changed();
      }
    }
  }

  @Override
  public void zero(long offset, long length) throws IOException {
    requireRange(offset, length);
    if (length > 0) {
      begin().include(offset, offset + length);
      pending.zero(offset, offset + length);
      changed();
    }
  }

  @Override
  public boolean reserve(long offset, long length) throws IOException {
    requireRange(offset, length);
    return pending.reserve(offset, length);
  }

  @Override
  public void requireRoom(long offset, long length) throws IOException {
    reserve(offset, length);
  }

  /** What could not be committed is refused now, before work is built on it. */
  @Override
  public void requireResizable(long length) throws IOException {
    if (length != base.size() && canCommit()) {
      base.requireResizable(length);
    }
  }

  @Override
  public void resize(long length) throws IOException {
    requireResizable(length);
    begin();
    if (length > size) {
      pending.zero(size, length);
    } else {
      pending.forgetFrom(length);
    }
    size = length;
    changed();
  }

  private synchronized Baseline begin() throws IOException {
    Baseline began = baseline;
    if (began == null) {
      began = new Baseline(base);
      size = base.size();
      baseline = began;
    }
    return began;
  }

  private void changed() {
    changedAt = Instant.now();
    version.incrementAndGet();
  }

  /** Changes that are not committed end with the process, so there is nothing to make last. */
  @Override
  public void sync() {}

  /** Changes stay within reach, over the old file, so that they can be copied out. */
  @Override
  public void requireNotReplaced() throws IOException {
    if (baseline == null) {
      base.requireNotReplaced();
    }
  }

  @Override
  public void requireWritable() throws IOException {
    requireNotReplaced();
  }

  /** How many bytes of a range were written or zeroed; none unless one of them differs. */
  public long bytesChanged(long from, long to) throws IOException {
    long end = Math.min(to, size());
    long old = base.size();
    long count = 0;
    boolean differs = false;
    for (Piece piece : from < end ? changes(from, end) : List.<Piece>of()) {
      // What growing added is no data.
      long last = piece.source() == Source.ZEROS ? Math.min(piece.to(), old) : piece.to();
      count += Math.max(0, last - piece.from());
      differs = differs || differs(piece, last, old);
    }
    return differs ? count : 0;
  }

  private boolean differs(Piece piece, long end, long baseSize) throws IOException {
    for (long at = piece.from(); at < end; at += CHUNK) {
      if (piece.source() == Source.ZEROS && end - at > CHUNK) {
        at = Math.min(base.nextData(at), end - 1);
      }
      int length = (int) Math.min(CHUNK, end - at);
      ByteBuffer below = ByteBuffer.allocate(length);
      if (at < baseSize) {
        base.read(at, below.slice(0, (int) Math.min(length, baseSize - at)));
      }
      if (!below.equals(ByteBuffer.wrap(read(at, length)))) {
        return true;
      }
    }
    return false;
  }

  List<Piece> changes(long from, long to) {
    return pending.pieces(from, to).stream().filter(p -> p.source() != Source.BELOW).toList();
  }

  private boolean canCommit() {
    try {
      base.requireChangeable();
      return mayCommit;
    } catch (ImageException e) {
      return false;
    }
  }

  /** Throws where {@link #commit} is known to fail. */
  public void requireCommittable() throws IOException {
    try {
      base.requireChangeable();
    } catch (ImageException e) {
      throw new ImageException(
          e.reason(), "the changes exist only in this mount, so copy them out; " + e.getMessage());
    }
    if (!mayCommit) {
      throw new ImageException(
          ImageException.Reason.NOT_WRITABLE,
          "it was mounted with -r, so the image is never written; copy out what you need");
    }
    Baseline began = baseline;
    if (began != null && !began.holds()) {
      throw new ImageException(
          path()
              + " was changed, moved or replaced by another program since these changes began, and"
              + " they may not fit it; copy out what you need, then write discard");
    }
  }

  /**
   * Writes the changes to the image. They are kept if that fails, so it can be tried again. No
   * other thread may use the disk meanwhile.
   *
   * @param last the offsets of sectors that are written after all others, in this order
   */
  public void commit(List<Long> last) throws IOException {
    requireCommittable();
    if (baseline == null) {
      return;
    }
    Commit commit = new Commit(this, last);
    try {
      base.change(commit::applyTo);
    } catch (IOException | RuntimeException | Error e) {
      if (commit.hasBegun()) {
        // What differs now is our own doing.
        baseline = new Baseline(base);
        changed();
      }
      throw e;
    }
    discard();
  }

  /** No other thread may use the disk meanwhile. */
  public void discard() throws IOException {
    pending.forgetFrom(0);
    baseline = null;
    changed();
  }

  @Override
  public void close() throws IOException {
    pending.close();
  }
}
