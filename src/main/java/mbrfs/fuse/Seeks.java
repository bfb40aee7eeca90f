package mbrfs.fuse;

import java.io.IOException;
import java.nio.ByteOrder;
import mbrfs.tree.Handle;

/** Answers SEEK_DATA and SEEK_HOLE, which libfuse 2 does not know. */
final class Seeks {
  /** Holes are made of whole ones. qemu-img and tar take that for granted, and misplace bytes. */
  private static final int SECTOR = 512;

  private static final int SEEK_DATA = 3;
  private static final int ENXIO = 6;
  private static final int ENOSYS = 38;

  /** In a fuse_lseek_in. */
  private static final int POSITION = 8;

  private static final int WHENCE = 16;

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

  void answer(Request request) {
    // After ENOSYS, the kernel itself takes all for data.
    int error = showsHoles(options) ? seek(request) : -ENOSYS;
    request.reply(error == 0 ? Long.BYTES : error);
  }

  private int seek(Request request) {
    OpenFile file = files.find(request.file()).orElse(null);
    return file == null
        ? -Errno.EINVAL
        : guard.call("lseek", file.path(), () -> seek(request, file.handle));
  }

  private static int seek(Request request, Handle file) throws IOException {
    long from = request.longArgument(POSITION);
    boolean forData = request.intArgument(WHENCE) == SEEK_DATA;
    long end = file.end();
    if (from < 0 || from >= end) {
      return -ENXIO;
    }
    long found = Math.max(from, forData ? nextData(file, from, end) : nextHole(file, from, end));
    request.data(Long.BYTES).order(ByteOrder.nativeOrder()).putLong(found);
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
