package mbrfs.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;

/** A disk that outlives the process. */
public interface Storage extends Disk {
  /** The absolute path, with links resolved. */
  Path path();

  boolean isWritable();

  Instant modified();

  /** Returns once all that was written would survive a power cut. */
  void sync() throws IOException;

  /** Throws where the name that was opened now stands for another file. */
  void requireNotReplaced() throws IOException;

  /** Throws where a write would be lost, since the image was deleted or replaced. */
  void requireWritable() throws IOException;

  /** Throws what {@link #resize} would for this length, if that can be known. */
  default void requireResizable(long size) throws IOException {
    throw new ImageException(
        ImageException.Reason.FIXED_SIZE, "the length of " + path() + " is fixed; work on a copy");
  }

  /** Sets the length. What is added reads as zeros. No other thread may use the disk meanwhile. */
  default void resize(long size) throws IOException {
    requireResizable(size);
  }

  /** Makes sure that writes to a range will find space. Returns false where that cannot be done. */
  default boolean reserve(long offset, long length) throws IOException {
    return false;
  }

  /** Throws where a small write that is to come would find no space, if that can be known. */
  default void requireRoom(long offset, long length) throws IOException {}

  /** Makes a range read as zeros, taking no new space where it already does. */
  default void zero(long offset, long length) throws IOException {
    int chunk = 4096;
    for (long at = offset; at < offset + length; at += chunk) {
      byte[] zeros = new byte[(int) Math.min(chunk, offset + length - at)];
      if (!Arrays.equals(read(at, zeros.length), zeros)) {
        write(at, zeros);
      }
    }
  }
}
