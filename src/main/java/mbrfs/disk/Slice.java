package mbrfs.disk;

import java.io.IOException;
import java.nio.ByteBuffer;

/** {@code size} bytes of a disk, from {@code start} on. Nothing outside them can be reached. */
public record Slice(Disk whole, long start, long size) implements Disk {
  @Override
  public int sectorSize() {
    return whole.sectorSize();
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    whole.read(start + offset, into);
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    requireRange(offset, from.remaining());
    whole.write(start + offset, from);
  }
}
