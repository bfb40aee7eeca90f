package mbrfs.container;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;
import mbrfs.disk.Disk;
import mbrfs.disk.ImageException;

/**
 * The members of a gzip file, unpacked. The JDK's stream takes a damaged header after the first
 * member for the end, which would give a short disk.
 */
final class GzipStream extends InputStream {
  private static final int MAGIC = 0x088b1f;
  private static final int HEADER_CRC = 2;
  private static final int EXTRA = 4;
  private static final int NAME = 8;
  private static final int COMMENT = 16;

  private final Packed packed;
  private final Disk file;
  private final ByteBuffer input = ByteBuffer.allocate(64 * 1024).limit(0);
  private final Inflater inflater = new Inflater(true);
  private final CRC32 crc = new CRC32();
  private long position;
  private boolean inMember;

  GzipStream(Packed packed, Disk file) {
    this.packed = packed;
    this.file = file;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    while (inMember || startMember()) {
      int count = inflate(into, offset, length);
      crc.update(into, offset, count);
      if (inflater.finished()) {
        if (number(4) != (int) crc.getValue() || number(4) != (int) inflater.getBytesWritten()) {
          throw new ZipException("its checksum is wrong");
        }
        inMember = false;
      }
      if (count > 0 || length == 0) {
        return count;
      }
    }
    return -1;
  }

  private int inflate(byte[] into, int offset, int length) throws IOException {
    requireInput();
    inflater.setInput(input);
    try {
      return inflater.inflate(into, offset, length);
    } catch (DataFormatException e) {
      throw new ZipException(e.getMessage());
    }
  }

  private boolean startMember() throws IOException {
    // Zeros may pad the file to a whole block.
    while (hasInput() && input.get(input.position()) == 0) {
      input.get();
    }
    if (!hasInput()) {
      return false;
    }
    if (number(3) != MAGIC) {
      throw new ImageException(
          (packed.name()
                  + " has other bytes behind its gzip data, which are damage or a signature;")
              + (" if you expect them, unpack it: " + packed.command()));
    }
    int flags = number(1);
    discard(6);
    discard((flags & EXTRA) == 0 ? 0 : number(2));
    for (int texts = Integer.bitCount(flags & (NAME | COMMENT)); texts > 0; ) {
      texts -= number(1) == 0 ? 1 : 0;
    }
    discard((flags & HEADER_CRC) == 0 ? 0 : 2);
    inflater.reset();
    crc.reset();
    inMember = true;
    return true;
  }

  private void discard(int bytes) throws IOException {
    for (int i = 0; i < bytes; i++) {
      number(1);
    }
  }

  private int number(int bytes) throws IOException {
    int value = 0;
    for (int i = 0; i < bytes; i++) {
      requireInput();
      value |= (input.get() & 0xff) << 8 * i;
    }
    return value;
  }

  private void requireInput() throws IOException {
    if (!hasInput()) {
      throw new EOFException();
    }
  }

  private boolean hasInput() throws IOException {
    if (!input.hasRemaining() && position < file.size()) {
      file.read(
          position, input.clear().limit((int) Math.min(input.capacity(), file.size() - position)));
      position += input.flip().limit();
    }
    return input.hasRemaining();
  }

  @Override
  public void close() {
    inflater.end();
  }
}
