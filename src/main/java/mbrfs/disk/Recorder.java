package mbrfs.disk;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * A read-only view that remembers what was read through it. A result computed from it holds for as
 * long as {@link #isCurrent()} does, whoever writes to the image and whatever its times say.
 */
public final class Recorder implements Disk {
  private record Read(long offset, int length, long digest) {}

  private record Hole(long from, long to) {}

  /** Bounds the memory. Beyond it, a result is computed anew each time. */
  private static final int MAX_READS = 200_000;

  private final Disk base;
  private final long size;
  private final List<Read> reads = new ArrayList<>();
  private final List<Hole> holes = new ArrayList<>();
  private boolean complete = true;

  public Recorder(Disk base) throws IOException {
    this.base = base;
    this.size = base.size();
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public int sectorSize() {
    return base.sectorSize();
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    ByteBuffer filled = into.slice();
    boolean wasComplete = complete;
    complete = false;
    base.read(offset, into);
    if (reads.size() < MAX_READS) {
      reads.add(new Read(offset, filled.remaining(), digest(filled)));
      complete = wasComplete;
    }
  }

  @Override
  public long nextData(long offset) throws IOException {
    long next = base.nextData(offset);
    if (next > offset) {
      holes.add(new Hole(offset, next));
    }
    return next;
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    throw new IOException("a recorded disk is read-only");
  }

  /** Whether every read would still give the same bytes. Any thread may ask once reads are over. */
  public boolean isCurrent() throws IOException {
    if (!complete || base.size() != size) {
      return false;
    }
    for (Hole hole : holes) {
      if (base.nextData(hole.from()) < hole.to()) {
        return false;
      }
    }
    byte[] bytes = {};
    for (Read read : reads) {
      bytes = bytes.length == read.length() ? bytes : new byte[read.length()];
      try {
        base.reread(read.offset(), bytes);
      } catch (EOFException shortenedMeanwhile) {
        return false;
      }
      if (digest(ByteBuffer.wrap(bytes)) != read.digest()) {
        return false;
      }
    }
    return true;
  }

  /** Whether a write to this range could change what was read. */
  public boolean dependsOn(long offset, long length) {
    for (Read read : reads) {
      if (offset < read.offset() + read.length() && read.offset() < offset + length) {
        return true;
      }
    }
    return !holes.isEmpty()
        && holes.stream().anyMatch(hole -> offset < hole.to() && hole.from() < offset + length);
  }

  /** Two polynomials, since a GPT header carries a CRC32 that hides its changes from one. */
  private static long digest(ByteBuffer bytes) {
    CRC32 first = new CRC32();
    CRC32C second = new CRC32C();
    first.update(bytes.duplicate());
    second.update(bytes);
    return first.getValue() << 32 | second.getValue();
  }
}
