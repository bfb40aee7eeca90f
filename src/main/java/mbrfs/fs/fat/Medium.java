package mbrfs.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import mbrfs.disk.Disk;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/** The partition, with a memory of what one change has overwritten, to take that back. */
final class Medium {
  private record Overwritten(long offset, ByteBuffer before) {}

  /** Bounds the memory. Beyond it, a write that fails costs what a kill would. */
  private static final int MAX_REMEMBERED = 4 << 20;

  private static final int CHUNK = 64 << 10;

  private final Disk disk;
  private final Deque<Overwritten> undo = new ArrayDeque<>();
  private long remembered;

  Medium(Disk disk) {
    this.disk = disk;
  }

  long size() throws IOException {
    return disk.size();
  }

  void read(long offset, ByteBuffer into) throws IOException {
    if (!disk.contains(offset, into.remaining())) {
      throw new VolumeException(
          Problem.DAMAGED,
          "that part of the FAT volume lies past the end of its partition; see whether the"
              + " partition or the image was cut short");
    }
    disk.read(offset, into);
  }

  byte[] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    read(offset, ByteBuffer.wrap(bytes));
    return bytes;
  }

  /** For a file's bytes, which are not taken back. */
  void writeData(long offset, ByteBuffer from) throws IOException {
    disk.write(offset, from);
  }

  /** Writes only where it has to, so that a sparse image stays sparse. */
  void zeroData(long offset, long length) throws IOException {
    byte[] zeros = new byte[(int) Math.min(CHUNK, length)];
    for (long done = 0; done < length; done += CHUNK) {
      int count = (int) Math.min(CHUNK, length - done);
      if (!Arrays.equals(read(offset + done, count), 0, count, zeros, 0, count)) {
        writeData(offset + done, ByteBuffer.wrap(zeros, 0, count));
      }
    }
  }

  void write(long offset, ByteBuffer from) throws IOException {
    ByteBuffer before = ByteBuffer.wrap(read(offset, from.remaining()));
    if (!before.equals(from)) {
      // First, since a write that fails may have been made in part.
      undo.push(new Overwritten(offset, before));
      remembered += before.capacity() + Entry.BYTES;
      disk.write(offset, from);
    }
    if (remembered > MAX_REMEMBERED) {
      settle();
    }
  }

  /** Last first, so that it goes only through states that the change went through. */
  void takeBack() throws IOException {
    try {
      for (Overwritten each : undo) {
        if (!each.before.equals(ByteBuffer.wrap(read(each.offset, each.before.capacity())))) {
          disk.write(each.offset, each.before);
        }
      }
    } finally {
      settle();
    }
  }

  boolean hasChanges() {
    return !undo.isEmpty();
  }

  void settle() {
    undo.clear();
    remembered = 0;
  }
}
