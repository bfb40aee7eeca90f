package mbrfs.fs;

import java.io.IOException;
import java.nio.ByteBuffer;

/** An open file. It outlasts {@link Volume#refresh}, and is stale once others have removed it. */
public interface VolumeFile extends AutoCloseable {
  FileInfo info() throws IOException;

  /** Fills {@code into} as far as the file goes. */
  void read(long offset, ByteBuffer into) throws IOException;

  @Override
  default void close() {}
}
