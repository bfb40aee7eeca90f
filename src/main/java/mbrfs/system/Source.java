package mbrfs.system;

import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.codec.Bytes;
import mbrfs.fs.VolumeFile;

/** The bytes of an open file, paid for as they are read. */
final class Source {
  private final VolumeFile file;
  private final long size;
  private final Limits limits;

  Source(VolumeFile file, Limits limits) throws IOException {
    this.file = file;
    this.size = file.info().size();
    this.limits = limits;
  }

  long size() {
    return size;
  }

  Limits limits() {
    return limits;
  }

  /** Gives zeros for what lies past the end, so that a header can be read before it is measured. */
  Bytes read(long offset, int length) throws IOException {
    limits.files().spend(length);
    byte[] bytes = new byte[length];
    if (offset >= 0 && offset < size) {
      file.read(offset, ByteBuffer.wrap(bytes));
    }
    return Bytes.of(bytes);
  }
}
