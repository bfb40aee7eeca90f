package mbrfs.boot;

import java.nio.ByteBuffer;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;

/** The other disk of a PC whose boot disk is not the first: all zeros, whatever is written. */
final class EmptyDisk implements Disk {
  @Override
  public long size() {
    return 1L << 30;
  }

  @Override
  public int sectorSize() {
    return Mbr.SIZE;
  }

  @Override
  public void read(long offset, ByteBuffer into) {
    into.put(new byte[into.remaining()]);
  }

  @Override
  public void write(long offset, ByteBuffer from) {
    from.position(from.limit());
  }
}
