package mbrfs.testing;

import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.disk.Disk;

/** A disk in a byte array, which the test may inspect and change. */
public final class MemoryDisk implements Disk {
  private final byte[] bytes;
  private final int sectorSize;

  public MemoryDisk(byte[] bytes) {
    this(bytes, 512);
  }

  public MemoryDisk(byte[] bytes, int sectorSize) {
    this.bytes = bytes;
    this.sectorSize = sectorSize;
  }

  public byte[] bytes() {
    return bytes;
  }

  @Override
  public long size() {
    return bytes.length;
  }

  @Override
  public int sectorSize() {
    return sectorSize;
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    into.put(bytes, (int) offset, into.remaining());
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    requireRange(offset, from.remaining());
    from.get(bytes, (int) offset, from.remaining());
  }
}
