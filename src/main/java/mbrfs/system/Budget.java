package mbrfs.system;

import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.disk.Disk;

/** A limit on work. It counts and does not time, so that one disk always gets the same answer. */
final class Budget {
  private long steps;
  private long bytes;

  Budget(long steps, long bytes) {
    this.steps = steps;
    this.bytes = bytes;
  }

  /** Takes one step that handles so many bytes. */
  void spend(long length) throws IOException {
    steps--;
    bytes -= length;
    if (steps < 0 || bytes < 0) {
      throw new IOException("there is too much to look at");
    }
  }

  /** A read-only view whose reads are paid from this budget. */
  Disk meter(Disk disk) {
    return new Disk() {
      @Override
      public long size() throws IOException {
        return disk.size();
      }

      @Override
      public int sectorSize() {
        return disk.sectorSize();
      }

      @Override
      public void read(long offset, ByteBuffer into) throws IOException {
        spend(into.remaining());
        disk.read(offset, into);
      }

      @Override
      public void write(long offset, ByteBuffer from) throws IOException {
        throw new IOException("checking never writes");
      }
    };
  }
}
