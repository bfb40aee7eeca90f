package mbrfs.fs.ext;

import java.io.IOException;

/** Blocks of a file that follow each other on the disk from {@code start}, or that are zeros. */
record Run(long start, long count) {
  static Run zeros(long count) {
    return new Run(0, count);
  }

  /** The run from a file's block {@code index} on. It may be shorter or longer than wanted. */
  static Run at(Blocks blocks, Inode inode, long index, long wanted) throws IOException {
    return inode.has(Inode.EXTENTS)
        ? ExtentTree.run(blocks, inode, index)
        : BlockMap.run(blocks, inode, index, wanted);
  }

  boolean isZeros() {
    return start == 0;
  }
}
