package mbrfs.container;

import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.disk.Disk;
import org.tukaani.xz.SeekableInputStream;

/** A file that is already open, as the xz library wants it. Closing this leaves the file open. */
final class DiskStream extends SeekableInputStream {
  private final Disk file;
  private final long length;
  private long position;

  DiskStream(Disk file) throws IOException {
    this.file = file;
    this.length = file.size();
  }

  @Override
  public int read() throws IOException {
    return position < length ? file.read(position++, 1)[0] & 0xff : -1;
  }

  @Override
  public int read(byte[] into, int offset, int wanted) throws IOException {
    if (position >= length) {
      return wanted == 0 ? 0 : -1;
    }
    int count = (int) Math.min(wanted, length - position);
    file.read(position, ByteBuffer.wrap(into, offset, count));
    position += count;
    return count;
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public void seek(long to) {
    position = to;
  }
}
