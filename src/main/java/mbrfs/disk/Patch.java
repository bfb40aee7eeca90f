package mbrfs.disk;

import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A change to a few bytes that knows what they were, and so can be taken back. */
public final class Patch {
  private final long offset;
  private final byte[] before;
  private final byte[] after;

  Patch(long offset, byte[] before, byte[] after) {
    this.offset = offset;
    this.before = before;
    this.after = after;
  }

  /** Whether the block is still as it was when the change was worked out. */
  public boolean fits(Disk disk) throws IOException {
    return Arrays.equals(disk.read(offset, before.length), before);
  }

  /** Makes the change in one write. Bytes that it does not alter keep their present value. */
  public void applyTo(Disk disk) throws IOException {
    byte[] bytes = disk.read(offset, after.length);
    for (int i = 0; i < bytes.length; i++) {
      if (before[i] != after[i]) {
        bytes[i] = after[i];
      }
    }
    disk.write(offset, bytes);
  }

  public long offset() {
    return offset;
  }

  /** Where on the disk the bytes are that it alters. */
  public LongStream changedOffsets() {
    return IntStream.range(0, after.length)
        .filter(i -> before[i] != after[i])
        .mapToLong(i -> offset + i);
  }

  /** This change and a later one to the same block, as one. */
  public Patch followedBy(Patch later) {
    byte[] first = later.before.clone();
    byte[] last = later.after.clone();
    for (int i = 0; i < before.length; i++) {
      if (before[i] != after[i] && after[i] == later.before[i]) {
        first[i] = before[i];
      }
    }
    return new Patch(offset, first, last);
  }

  /** Takes the change back, unless a later change to the same bytes would be lost by that. */
  public void revertOn(Disk disk) throws IOException {
    byte[] bytes = disk.read(offset, after.length);
    for (int i = 0; i < bytes.length; i++) {
      if (before[i] != after[i] && bytes[i] != after[i]) {
        return;
      }
    }
    new Patch(offset, /* before= */ after, /* after= */ before).applyTo(disk);
  }
}
