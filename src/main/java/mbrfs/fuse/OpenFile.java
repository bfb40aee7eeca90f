package mbrfs.fuse;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jnr.ffi.Pointer;
import mbrfs.tree.Handle;

/** A file that the kernel has open, which several processes may share. */
final class OpenFile {
  /** Of lock_owner in a fuse_file_info, which tells one process's descriptors from another's. */
  private static final int OWNER_OFFSET = 32;

  final String path;
  final Handle handle;

  /** The processes that have written and not closed since. */
  private final Set<Long> writers = ConcurrentHashMap.newKeySet();

  OpenFile(String path, Handle handle) {
    this.path = path;
    this.handle = handle;
  }

  int read(Pointer data, long size, long offset) throws IOException {
    ByteBuffer into = over(data, size);
    handle.read(offset, into);
    return into.position();
  }

  int write(Pointer data, long size, long offset, Pointer info) throws IOException {
    if (!handle.isPartition()) {
      writers.add(info.getLong(OWNER_OFFSET));
    }
    ByteBuffer from = over(data, size);
    handle.write(offset, from);
    return from.position();
  }

  /** libfuse's own buffer, so that partition data is never copied through the heap. */
  private static ByteBuffer over(Pointer data, long size) {
    return MemoryIO.getInstance().newDirectByteBuffer(data.address(), (int) size);
  }

  /** Any child that a writer starts closes its copy, which must not save half of a sector. */
  void flush(Pointer info) throws IOException {
    if (writers.remove(info.getLong(OWNER_OFFSET)) || writers.isEmpty()) {
      handle.flush();
    }
  }

  /** Also saves for a writer whose close we did not recognise. */
  void release() throws IOException {
    try (handle) {
      handle.flush();
    }
  }
}
