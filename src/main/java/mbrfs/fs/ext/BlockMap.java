package mbrfs.fs.ext;

import java.io.IOException;
import mbrfs.fs.VolumeException;

/** The map of ext2 and ext3: twelve pointers, then trees of one, two and three levels. */
final class BlockMap {
  private static final int DIRECT = 12;
  private static final int POINTER = 4;

  private BlockMap() {}

  static long mostBlocks(int blockSize) {
    long fan = blockSize / POINTER;
    return Math.min(Inode.MOST_BLOCKS, DIRECT + fan + fan * fan + fan * fan * fan);
  }

  /** The index must be below {@link #mostBlocks}. */
  static Run run(Blocks blocks, Inode inode, long index, long wanted) throws IOException {
    if (index < DIRECT) {
      return run(blocks, inode, inode.map().slice(0, DIRECT * POINTER), (int) index, wanted);
    }
    int fan = blocks.size / POINTER;
    int slot = DIRECT;
    long rest = index - DIRECT;
    long span = fan;
    for (; rest >= span; span *= fan) {
      rest -= span;
      slot++;
    }
    Struct table = inode.map();
    while (span > 1) {
      long pointer = table.u32(slot * POINTER);
      if (pointer == 0) {
        return Run.zeros(span - rest);
      }
      table = blocks.follow(inode.number, pointer);
      span /= fan;
      slot = (int) (rest / span);
      rest %= span;
    }
    return run(blocks, inode, table, slot, wanted);
  }

  private static Run run(Blocks blocks, Inode inode, Struct table, int slot, long wanted)
      throws VolumeException {
    long start = table.u32(slot * POINTER);
    long most = Math.min(wanted, table.length() / POINTER - slot);
    int count = 1;
    while (count < most
        && table.u32((slot + count) * POINTER) == (start == 0 ? 0 : start + count)) {
      count++;
    }
    if (start != 0) {
      blocks.requireUsable(inode.number, start, count);
    }
    return new Run(start, count);
  }
}
