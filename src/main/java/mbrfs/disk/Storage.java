package mbrfs.disk;

import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;

/** A disk that outlives the process. */
public interface Storage extends Disk {
  boolean isWritable();

  Instant modified();

  /** Returns once all that was written would survive a power cut. */
  void sync() throws IOException;

  /** Throws where the name that was opened now stands for another file. */
  void requireNotReplaced() throws IOException;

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
