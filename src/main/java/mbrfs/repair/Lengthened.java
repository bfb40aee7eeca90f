package mbrfs.repair;

import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.disk.Disk;

/** A disk with zeros behind it, to be read through an overlay. */
record Lengthened(Disk base, long size) implements Disk {
  @Override
  public int sectorSize() {
    return base.sectorSize();
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    int present = (int) Math.max(0, Math.min(into.remaining(), base.size() - offset));
    if (present > 0) {
      base.read(offset, into.slice(into.position(), present));
    }
    into.position(into.position() + present).put(new byte[into.remaining()]);
  }

  @Override
  public long nextData(long offset) throws IOException {
    long next = offset < base.size() ? base.nextData(offset) : offset;
    return next < base.size() ? next : size;
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    throw new IOException("a rehearsal writes only to its overlay");
  }
}
