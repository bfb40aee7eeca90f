package mbrfs.fuse;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import jnr.ffi.Pointer;
import jnr.ffi.Runtime;
import mbrfs.tree.Attributes;
import mbrfs.tree.Tree;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.Statvfs;
import ru.serce.jnrfuse.struct.Timespec;

/** Fills in what {@code stat} and {@code df} show. */
final class Stats {
  private static final int BLOCK = 512;
  private static final int NAME_MAX = 255;
  private static final int SEARCHABLE = FileStat.S_IXUSR | FileStat.S_IXGRP | FileStat.S_IXOTH;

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

  int fill(FileStat stat, Attributes file) {
    int kind = file.isDirectory() ? FileStat.S_IFDIR | SEARCHABLE : FileStat.S_IFREG;
    stat.st_mode.set(kind | FileStat.ALL_READ | (file.isWritable() ? FileStat.S_IWUSR : 0));
    stat.st_nlink.set(1);
    stat.st_uid.set(uid);
    stat.st_gid.set(gid);
    stat.st_size.set(file.size());
    // With fewer blocks than its size, cp and tar would take a file for holes and not read it.
    stat.st_blocks.set((file.size() + BLOCK - 1) / BLOCK);
    Instant time = file.modified();
    for (Timespec field : List.of(stat.st_atim, stat.st_mtim, stat.st_ctim)) {
      field.tv_sec.set(time.getEpochSecond());
      field.tv_nsec.set(time.getNano());
    }
    return 0;
  }

  /** Cloning tools ask whether their copy fits, and all of a partition can be written over. */
  static void fill(Statvfs statfs, Tree tree, String name) throws IOException {
    OptionalLong partition = tree.capacity(name);
    long free = (partition.isPresent() ? partition.getAsLong() : tree.freeBytes()) / BLOCK;
    statfs.f_bsize.set(BLOCK);
    statfs.f_frsize.set(BLOCK);
    statfs.f_blocks.set(partition.orElse(tree.imageBytes()) / BLOCK);
    statfs.f_bfree.set(free);
    statfs.f_bavail.set(free);
    statfs.f_files.set(tree.list("").size());
    statfs.f_namemax.set(NAME_MAX);
  }
}
