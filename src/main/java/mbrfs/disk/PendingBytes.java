package mbrfs.disk;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import mbrfs.disk.ImageException.Reason;
import mbrfs.disk.Stretches.Stretch;

/**
 * Bytes that stand in for some of a disk's. They lie at the disk's own offsets in a sparse file
 * that has no name, and only this object knows which count, so nothing is left when it is gone.
 */
final class PendingBytes implements Closeable {
  /** Where the bytes of a stretch are. */
  enum Source {
    STORED,
    ZEROS,
    BELOW
  }

  record Piece(Source source, long from, long to) {
    long length() {
      return to - from;
    }
  }

  /** Bounds the memory. */
  private static final int MAX_RUNS = 2_000_000;

  private final Path folder = Path.of(System.getProperty("java.io.tmpdir"));
  private final RandomAccessFile file;
  private final Stretches stored = new Stretches();
  private final Stretches zeroed = new Stretches();

  PendingBytes() throws IOException {
    Path name;
    try {
      name = Files.createTempFile(folder, "mbrfs", ".overlay");
    } catch (IOException e) {
      throw new ImageException(
          "cannot make the overlay's file in " + folder + "; set TMPDIR to a folder you may write");
    }
    try {
      file = new RandomAccessFile(name.toFile(), "rw");
    } finally {
      Files.delete(name);
    }
  }

  /** All of a range, in order. */
  synchronized List<Piece> pieces(long from, long to) {
    List<Piece> pieces = new ArrayList<>();
    stored.within(from, to).forEach(part -> pieces.add(piece(Source.STORED, part)));
    for (Stretch rest : stored.missing(from, to)) {
      zeroed.within(rest.from(), rest.to()).forEach(part -> pieces.add(piece(Source.ZEROS, part)));
      zeroed.missing(rest.from(), rest.to()).forEach(part -> pieces.add(piece(Source.BELOW, part)));
    }
    pieces.sort(Comparator.comparingLong(Piece::from));
    return pieces;
  }

  synchronized long nextStored(long offset) {
    return stored.nextPresent(offset);
  }

  synchronized long skipStored(long offset) {
    return stored.nextMissing(offset);
  }

  synchronized long nextZeroed(long offset) {
    return zeroed.nextPresent(offset);
  }

  synchronized long skipZeroed(long offset) {
    return zeroed.nextMissing(offset);
  }

  private static Piece piece(Source source, Stretch part) {
    return new Piece(source, part.from(), part.to());
  }

  void read(long offset, ByteBuffer into) throws IOException {
    for (int origin = into.position(); into.hasRemaining(); ) {
      if (file.getChannel().read(into, offset + into.position() - origin) < 0) {
        throw new EOFException("the overlay's changes were discarded meanwhile");
      }
    }
  }

  void write(long offset, ByteBuffer from) throws IOException {
    requireRoom();
    long end = offset + from.remaining();
    try {
      while (from.hasRemaining()) {
        file.getChannel().write(from, end - from.remaining());
      }
    } catch (IOException e) {
      throw noSpace(e);
    }
    synchronized (this) {
      stored.add(offset, end);
      zeroed.remove(offset, end);
    }
  }

  void zero(long from, long to) throws IOException {
    requireRoom();
    boolean tookSpace;
    synchronized (this) {
      tookSpace = !stored.within(from, to).isEmpty();
      zeroed.add(from, to);
      stored.remove(from, to);
    }
    if (tookSpace) {
      Holes.punch(file, from, to - from);
    }
  }

  boolean reserve(long offset, long length) throws IOException {
    try {
      return Holes.reserve(file, offset, length);
    } catch (IOException e) {
      throw noSpace(e);
    }
  }

  synchronized void forgetFrom(long offset) throws IOException {
    file.setLength(Math.min(file.length(), offset));
    stored.removeFrom(offset);
    zeroed.removeFrom(offset);
  }

  private synchronized void requireRoom() throws ImageException {
    if (stored.count() + zeroed.count() >= MAX_RUNS) {
      throw new ImageException(
          Reason.FULL, "the overlay has " + MAX_RUNS + " separate changes; commit or discard them");
    }
  }

  private ImageException noSpace(IOException cause) {
    return new ImageException(
        Reason.FULL,
        ("the overlay's file in " + folder + " cannot grow (" + cause.getMessage() + ");")
            + " free some space there, commit, or mount with another TMPDIR");
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
