package mbrfs.fs;

import java.io.IOException;
import java.nio.ByteBuffer;

/** An open file. It outlasts {@link Volume#refresh}, and is stale once others have removed it. */
public interface VolumeFile extends AutoCloseable {
  FileInfo info() throws IOException;

  /** Fills {@code into} as far as the file goes. */
  void read(long offset, ByteBuffer into) throws IOException;

  /** As {@link mbrfs.disk.Disk#nextData(long, long)}. */
  default long nextData(long from, long to) throws IOException {
    return from;
  }

  /** As {@link mbrfs.disk.Disk#nextHole}. */
  default long nextHole(long from, long to) throws IOException {
    return to;
  }

  @Override
  default void close() {}
}
