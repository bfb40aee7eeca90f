package mbrfs.fuse;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import jnr.ffi.Pointer;
import jnr.ffi.Runtime;
import mbrfs.tree.Attributes;
import mbrfs.tree.Space;
import mbrfs.tree.Tree;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.Statvfs;
import ru.serce.jnrfuse.struct.Timespec;

/** Fills in what {@code stat} and {@code df} show. */
final class Stats {
  private static final int BLOCK = 512;
  private static final int USUAL_TRANSFER = 4096;
  private static final int SMALL_TRANSFER = 64 << 10;
  private static final int NAME_MAX = 255;
  private static final ThreadLocal<FileStat> LAYOUT =
      ThreadLocal.withInitial(() -> new FileStat(Runtime.getSystemRuntime()));

  private final int uid = Native.CALLS.getuid();
  private final int gid = Native.CALLS.getgid();

  /** Valid until this thread's next call. */
  static FileStat over(Pointer memory) {
    FileStat stat = LAYOUT.get();
    stat.useMemory(memory);
    return stat;
  }

  /** For answers that only the kernel reads, which takes no interest in holes. */
  int fill(FileStat stat, Attributes file) {
    return fill(stat, file, false);
  }

  /** With {@code counted}, the blocks leave out holes; only then do cp and tar ask for them. */
  int fill(FileStat stat, Attributes file, boolean counted) {
    Attributes.Inode inode = file.inode();
    int kind = inode.isLink() ? FileStat.S_IFLNK : FileStat.S_IFREG;
    stat.st_mode.set((file.isDirectory() ? FileStat.S_IFDIR : kind) | inode.permissions());
    stat.st_ino.set(inode.number());
    stat.st_nlink.set(inode.links());
    stat.st_uid.set(uid);
    stat.st_gid.set(gid);
    stat.st_size.set(file.size());
    // A file in a partition has its count at hand, and the kernel may keep any answer about it.
    long bytes = counted || file.isInPartition() ? file.dataBytes() : file.size();
    stat.st_blocks.set((bytes + BLOCK - 1) / BLOCK);
    stat.st_blksize.set(transferSize(file));
    Instant time = file.modified();
    for (Timespec field : List.of(stat.st_atim, stat.st_mtim, stat.st_ctim)) {
      field.tv_sec.set(time.getEpochSecond());
      field.tv_nsec.set(time.getNano());
    }
    return 0;
  }

  /** 0 leaves it to the kernel. */
  private static int transferSize(Attributes file) {
    if (file.isDirectory()) {
      return 0;
    }
    if (file.isInPartition()) {
      // The kernel touches all of a reader's buffer, however little there is to read.
      return file.size() < Request.MAX_TRANSFER ? SMALL_TRANSFER : Request.MAX_TRANSFER;
    }
    if (file.footprint() == null) {
      return 0;
    }
    // shred writes whole blocks, and would fail at the end. An odd size fits no usual block anyway.
    int fitting = (int) Long.lowestOneBit(file.size() | Request.MAX_TRANSFER);
    return fitting < USUAL_TRANSFER ? Request.MAX_TRANSFER : fitting;
  }

  static void fill(Statvfs statfs, Tree tree, String name) throws IOException {
    Space space = tree.space(name);
    statfs.f_bsize.set(space.blockSize());
    statfs.f_frsize.set(space.blockSize());
    statfs.f_blocks.set(space.blocks());
    statfs.f_bfree.set(space.freeBlocks());
    statfs.f_bavail.set(space.freeBlocks());
    // 0 is for a file system that does not count its files.
    statfs.f_files.set(Tree.isInPartition(name) ? 0 : tree.list("").size());
    statfs.f_namemax.set(NAME_MAX);
  }
}
