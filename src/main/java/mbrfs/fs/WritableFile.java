package mbrfs.fs;

import java.io.IOException;
import java.nio.ByteBuffer;

/** An open file of a {@link WritableVolume}. */
public interface WritableFile extends VolumeFile {
  /** Takes at least one byte of {@code from}, and all unless the volume or the file is full. */
  void write(long offset, ByteBuffer from) throws IOException;

  void truncate(long size) throws IOException;

  /** Throws where it could not be given this size. */
  void requireRoomFor(long size) throws IOException;
}
