package mbrfs.fs.ext;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import mbrfs.fs.VolumeException;
import org.jspecify.annotations.Nullable;

/** A folder's blocks in order. A hash tree is passed over: its nodes look like unused entries. */
record Folder(Blocks blocks, Inode inode) {
  static final int MOST_BYTES = 128 << 20;
  static final int MOST_NAMES = 1_000_000;

  /** A few bytes can describe any number of bad blocks, so patience has an end. */
  private static final int MOST_BAD_BLOCKS = 1000;

  /** Takes an entry with the index of its block. */
  interface Visitor {
    void visit(FolderBlock.Entry entry, int block);
  }

  /** What ".." names. */
  long parent() throws IOException {
    FolderBlock first = block(0);
    if (first.parent == 0) {
      throw inode.damage(first.flaw != null ? first.flaw : "is a folder without '..'");
    }
    return first.parent;
  }

  FolderBlock block(int index) throws IOException {
    if (inode.has(Inode.INLINE)) {
      return FolderBlock.inline(inode, index == 0);
    }
    return block(index, Run.at(blocks, inode, index, 1));
  }

  /** The number of blocks. It refuses a folder that is not to be read at all. */
  int length() throws VolumeException {
    inode.requireUnencrypted();
    if (inode.has(Inode.INLINE)) {
      return 2;
    }
    if (inode.size == 0 || inode.size % blocks.size != 0) {
      throw inode.damage("has an impossible size");
    }
    if (inode.size > MOST_BYTES) {
      throw tooLarge((MOST_BYTES >> 20) + " MiB");
    }
    return (int) (inode.size / blocks.size);
  }

  /** Visits every good entry, and returns the first reason why there may be others. */
  @Nullable VolumeException scan(Visitor visitor) throws IOException {
    int length = length();
    Set<Long> seen = new HashSet<>();
    List<VolumeException> faults = new ArrayList<>();
    int names = 0;
    for (int index = 0; index < length && faults.size() < MOST_BAD_BLOCKS; index++) {
      try {
        FolderBlock block = inode.has(Inode.INLINE) ? block(index) : unseenBlock(index, seen);
        for (FolderBlock.Entry entry : block.entries) {
          if (++names > MOST_NAMES) {
            return tooLarge(MOST_NAMES + " names");
          }
          visitor.visit(entry, index);
        }
        if (block.flaw != null) {
          faults.add(inode.damage(block.flaw));
        }
      } catch (VolumeException e) {
        faults.add(e);
      }
    }
    return faults.isEmpty() ? null : faults.get(0);
  }

  private FolderBlock unseenBlock(int index, Set<Long> seen) throws IOException {
    Run run = Run.at(blocks, inode, index, 1);
    if (!run.isZeros() && !seen.add(run.start())) {
      throw inode.damage("is a folder whose blocks repeat");
    }
    FolderBlock block = block(index, run);
    if (index == length() - 1 && !Run.at(blocks, inode, index + 1L, 1).isZeros()) {
      return block.with("is a folder with blocks beyond its size");
    }
    return block;
  }

  private FolderBlock block(int index, Run run) throws IOException {
    if (!run.isZeros()) {
      return blocks.ofFolder(inode, run.start(), index == 0);
    }
    if (index > 0 && blocks.superblock.has(Feature.LARGE_DIR)) {
      return new FolderBlock();
    }
    throw inode.damage("is a folder with a hole");
  }

  private VolumeException tooLarge(String limit) {
    return Feature.unsupported("inode " + inode.number + " is a folder of more than " + limit);
  }
}
