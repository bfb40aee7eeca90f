package mbrfs.fs.ext;

import java.io.IOException;
import mbrfs.fs.VolumeException;

/** The map of ext4. A node is checked whole, since a misplaced extent would read as a hole. */
final class ExtentTree {
  /** The length of the header, and of each entry after it. */
  private static final int RECORD = 12;

  private static final int MAGIC = 0;
  private static final int ENTRIES = 2;
  private static final int CAPACITY = 4;
  private static final int DEPTH = 6;

  private static final int LENGTH = 4;
  private static final int START_HIGH = 6;
  private static final int START = 8;
  private static final int CHILD = 4;
  private static final int CHILD_HIGH = 8;

  private static final int DEEPEST = 5;

  /** A length above this marks an extent that is reserved but unwritten. */
  private static final int LONGEST = 32768;

  private ExtentTree() {}

  static Run run(Blocks blocks, Inode inode, long index) throws IOException {
    Struct node = inode.map();
    int depth = Math.min(node.u16(DEPTH), DEEPEST);
    requireHeader(inode, node, depth);
    long low = 0;
    long high = Inode.MOST_BLOCKS;
    for (; depth > 0; depth--) {
      int at = Math.max(RECORD, search(inode, node, index, low, high));
      low = node.u32(at);
      high = nextIndex(node, at, high);
      long child = (long) node.u16(at + CHILD_HIGH) << 32 | node.u32(at + CHILD);
      node = blocks.follow(inode.number, child);
      requireHeader(inode, node, depth - 1);
      int tail = RECORD + RECORD * node.u16(CAPACITY);
      if (blocks.superblock.has(Feature.METADATA_CSUM)
          && node.slice(0, tail).crc32c(inode.checksumSeed) != node.u32(tail)) {
        throw inode.damage("has an extent block with a wrong checksum");
      }
    }
    int at = search(inode, node, index, low, high);
    if (at == 0 || index >= node.u32(at) + length(node, at)) {
      return Run.zeros(nextIndex(node, at, high) - index);
    }
    long start = (long) node.u16(at + START_HIGH) << 32 | node.u32(at + START);
    blocks.requireUsable(inode.number, start, length(node, at));
    long skipped = index - node.u32(at);
    long count = length(node, at) - skipped;
    return node.u16(at + LENGTH) > LONGEST ? Run.zeros(count) : new Run(start + skipped, count);
  }

  private static void requireHeader(Inode inode, Struct node, int depth) throws VolumeException {
    if (node.u16(MAGIC) != 0xf30a
        || node.u16(CAPACITY) == 0
        || node.u16(CAPACITY) >= node.length() / RECORD
        || node.u16(ENTRIES) > node.u16(CAPACITY)) {
      throw inode.damage("has a bad extent header");
    }
    if (node.u16(DEPTH) != depth || depth > 0 && node.u16(ENTRIES) == 0) {
      throw inode.damage("has an extent tree of a wrong depth");
    }
  }

  /** The offset of the last entry that starts at or before {@code index}, or else 0. */
  private static int search(Inode inode, Struct node, long index, long low, long high)
      throws VolumeException {
    boolean isLeaf = node.u16(DEPTH) == 0;
    int found = 0;
    long end = low;
    for (int at = RECORD; at <= RECORD * node.u16(ENTRIES); at += RECORD) {
      long first = node.u32(at);
      int length = isLeaf ? length(node, at) : 1;
      if (length == 0 || first < end || first + length > high) {
        throw inode.damage("has extents that are empty or out of order");
      }
      end = first + length;
      if (first <= index) {
        found = at;
      }
    }
    return found;
  }

  private static long nextIndex(Struct node, int at, long high) {
    return at < RECORD * node.u16(ENTRIES) ? node.u32(at + RECORD) : high;
  }

  private static int length(Struct node, int at) {
    int length = node.u16(at + LENGTH);
    return length > LONGEST ? length - LONGEST : length;
  }
}
