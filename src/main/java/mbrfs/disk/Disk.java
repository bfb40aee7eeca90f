package mbrfs.disk;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A run of bytes that no write can lengthen. Offsets and lengths are in bytes. */
public interface Disk {
  /** The length in bytes, which need not be a multiple of the sector size. */
  long size() throws IOException;

  int sectorSize();

  /**
   * Fills what remains of {@code into}.
   *
   * @throws EOFException if the disk ends first
   */
  void read(long offset, ByteBuffer into) throws IOException;

  default byte[] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    read(offset, ByteBuffer.wrap(bytes));
    return bytes;
  }

  /** Reads bytes that were read before, and that the caller knows to be still within the disk. */
  default void reread(long offset, byte[] into) throws IOException {
    read(offset, ByteBuffer.wrap(into));
  }

  /**
   * Writes what remains of {@code from}.
   *
   * @throws EOFException if it does not fit, in which case nothing is written
   */
  void write(long offset, ByteBuffer from) throws IOException;

  default void write(long offset, byte[] bytes) throws IOException {
    write(offset, ByteBuffer.wrap(bytes));
  }

  /** Skips what is known to be zeros without reading it, up to the size. It may skip nothing. */
  default long nextData(long offset) throws IOException {
    return offset;
  }

  /** The same within a range: {@code to} where it is all a hole. */
  default long nextData(long from, long to) throws IOException {
    return from < to ? Math.min(to, nextData(from)) : to;
  }

  /**
   * Where the first hole in a range begins, or {@code to}. What lies past the disk's end is none,
   * so that a copy reads it and fails.
   */
  default long nextHole(long from, long to) throws IOException {
    return to;
  }

  /** The number of whole sectors. */
  default long sectors() throws IOException {
    return size() / sectorSize();
  }

  default boolean contains(long offset, long length) throws IOException {
    return offset >= 0 && length >= 0 && offset <= size() - length;
  }

  /** Throws {@link EOFException} unless the range lies within the disk. */
  default void requireRange(long offset, long length) throws IOException {
    if (!contains(offset, length)) {
      throw new EOFException(
          length + " bytes at offset " + offset + " lie past the end of the image, at " + size());
    }
  }
}
