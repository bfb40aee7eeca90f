package mbrfs.container;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.disk.Disk;

/** The unpacked bytes of a compressed file. Many threads may read them. */
interface Contents extends Disk, Closeable {
  @Override
  default int sectorSize() {
    return 512;
  }

  @Override
  default void write(long offset, ByteBuffer from) throws IOException {
    throw new IOException("compressed data cannot be written");
  }
}
