package mbrfs.fuse;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import mbrfs.tree.Handle;

/** Answers SEEK_DATA and SEEK_HOLE, which libfuse 2 does not know. */
final class Seeks {
  static final int OPCODE = 46;

  /** Holes are made of whole ones. qemu-img and tar take that for granted, and misplace bytes. */
  private static final int SECTOR = 512;

  private static final int SEEK_DATA = 3;
  private static final int ENXIO = 6;
  private static final int ENOSYS = 38;

  // In a fuse_in_header and the fuse_lseek_in behind it.
  private static final int FILE_OFFSET = 40;
  private static final int POSITION_OFFSET = 48;
  private static final int WHENCE_OFFSET = 56;

  // The answer is laid over the request, since both have their number in the same place.
  private static final int ERROR_OFFSET = 4;
  private static final int ANSWER_OFFSET = 16;

  private static final MemoryIO MEMORY = MemoryIO.getInstance();

  private final OpenFiles<OpenFile> files;
  private final Guard guard;
  private final MountOptions options;

  Seeks(OpenFiles<OpenFile> files, Guard guard, MountOptions options) {
    this.files = files;
    this.guard = guard;
    this.options = options;
  }

  /** What a mapping has written may be only in the kernel's cache, over a hole of the image. */
  static boolean showsHoles(MountOptions options) {
    return !options.mmap();
  }

  /** Replaces the request at an address with its answer, and returns the length of that. */
  int answer(long request) {
    // After ENOSYS, the kernel itself takes all for data.
    int error = showsHoles(options) ? seek(request) : -ENOSYS;
    int length = ANSWER_OFFSET + (error == 0 ? Long.BYTES : 0);
    MEMORY.putInt(request, length);
    MEMORY.putInt(request + ERROR_OFFSET, error);
    return length;
  }

  private int seek(long request) {
    OpenFile file = files.find(MEMORY.getLong(request + FILE_OFFSET)).orElse(null);
    return file == null
        ? -Errno.EINVAL
        : guard.call("lseek", file.path(), () -> seek(request, file.handle));
  }

  private static int seek(long request, Handle file) throws IOException {
    long from = MEMORY.getLong(request + POSITION_OFFSET);
    boolean forData = MEMORY.getInt(request + WHENCE_OFFSET) == SEEK_DATA;
    long end = file.end();
    if (from < 0 || from >= end) {
      return -ENXIO;
    }
    long found = Math.max(from, forData ? nextData(file, from, end) : nextHole(file, from, end));
    MEMORY.putLong(request + ANSWER_OFFSET, found);
    return forData && found == end ? -ENXIO : 0;
  }

  private static long nextData(Handle file, long from, long end) throws IOException {
    long data = file.nextData(from & -SECTOR, end);
    return data == end ? end : data & -SECTOR;
  }

  private static long nextHole(Handle file, long from, long end) throws IOException {
    for (long at = from & -SECTOR; ; at += SECTOR) {
      at = at >= end ? end : file.nextHole(at, end) + SECTOR - 1 & -SECTOR;
      if (at >= end) {
        return end;
      }
      long sectorEnd = Math.min(at + SECTOR, end);
      if (file.nextData(at, sectorEnd) == sectorEnd) {
        return at;
      }
    }
  }
}
