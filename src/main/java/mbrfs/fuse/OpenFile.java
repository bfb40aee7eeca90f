package mbrfs.fuse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jnr.ffi.Pointer;
import mbrfs.tree.Handle;
import mbrfs.tree.Tree;

/** A file that the kernel has open, which several processes may share. */
final class OpenFile {
  /**
   * How it was opened, and by which thread.
   *
   * @param synchronous with O_SYNC or O_DSYNC, or under {@code -o sync}
   */
  record Opening(long thread, boolean writable, boolean synchronous) {}

  /** Of lock_owner in a fuse_file_info, which tells one process's descriptors from another's. */
  private static final int OWNER_OFFSET = 32;

  private static final int KEEP_SIZE = 0x01;
  private static final int PUNCH_HOLE = 0x02;
  private static final int ZERO_RANGE = 0x10;

  final OpenName name;
  final Handle handle;
  final Opening opening;
  private final Tree tree;

  /** The processes that have written and not closed since. */
  private final Set<Long> writers = ConcurrentHashMap.newKeySet();

  /** Whether a synchronous write may have left something for the flush. */
  private volatile boolean owesSync;

  OpenFile(Tree tree, String path, Handle handle, Opening opening) {
    this.tree = tree;
    this.name = new OpenName(path);
    this.handle = handle;
    this.opening = opening;
  }

  /** Those of one name that somebody still has open. */
  static List<OpenFile> named(OpenFiles<OpenFile> files, String name) {
    return files.all().filter(file -> file.name.isOpen() && file.path().equals(name)).toList();
  }

  String path() {
    return name.path();
  }

  int read(long offset, ByteBuffer into) throws IOException {
    handle.read(offset, into);
    return into.position();
  }

  /** With the descriptor's flags as they are now, and the owner of its process's locks. */
  int write(long offset, ByteBuffer from, int flags, long owner) throws IOException {
    if (!handle.isPartition()) {
      writers.add(owner);
    }
    if (OpenFlags.appends(flags)) {
      handle.append(offset, from);
    } else {
      handle.write(offset, from);
    }
    syncIf(OpenFlags.isSynchronous(flags));
    return from.position();
  }

  static long owner(Pointer info) {
    return info.getLong(OWNER_OFFSET);
  }

  void truncate(long size) throws IOException {
    handle.truncate(size);
    syncIf(opening.synchronous);
  }

  void fallocate(int mode, long offset, long length) throws IOException {
    // Space comes first, so that nothing is zeroed for a request that fails.
    if ((mode & KEEP_SIZE) == 0) {
      handle.reserve(offset, length);
    } else if (mode == KEEP_SIZE) {
      handle.requireRoomFor(offset + length);
      handle.preallocate(offset, length);
    } else if ((mode & ZERO_RANGE) != 0) {
      handle.preallocate(offset, length);
    }
    if ((mode & (PUNCH_HOLE | ZERO_RANGE)) != 0) {
      handle.zero(offset, length);
    }
    // Zeroing has made a hole, though ZERO_RANGE promises space too.
    if ((mode & ZERO_RANGE) != 0) {
      handle.preallocate(offset, length);
    }
    syncIf(opening.synchronous);
  }

  /** With direct I/O, the kernel leaves this to us. */
  private void syncIf(boolean synchronous) throws IOException {
    if (synchronous) {
      owesSync = !handle.isPartition();
      handle.flushWhatIsWhole();
      tree.sync();
    }
  }

  /** Any child that a writer starts closes its copy, which must not save half of a sector. */
  void flush(Pointer info) throws IOException {
    if (writers.remove(owner(info)) || writers.isEmpty()) {
      save();
    }
  }

  /** The part of {@link #release} that later requests must see. Never waits. */
  void markClosed() {
    name.markClosed();
    handle.endTruncation();
  }

  /** Also saves for a writer whose close we did not recognise. */
  void release() throws IOException {
    try (handle) {
      save();
    }
  }

  private void save() throws IOException {
    handle.flush();
    if (owesSync) {
      owesSync = false;
      tree.sync();
    }
  }
}
