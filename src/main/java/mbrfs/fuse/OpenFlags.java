package mbrfs.fuse;

import jnr.ffi.Pointer;
import jnr.ffi.Struct;
import mbrfs.tree.Access;
import ru.serce.jnrfuse.struct.FuseFileInfo;

/** The flags of {@code open}, in both directions. */
final class OpenFlags {
  private static final int O_ACCMODE = 3;
  private static final int O_RDONLY = 0;
  private static final int O_RDWR = 2;
  private static final int O_EXCL = 0x80;
  private static final int O_TRUNC = 0x200;
  private static final int O_APPEND = 0x400;
  private static final int O_DSYNC = 0x1000;
  private static final int PRIVATE_MODE = 0x180;

  /** jnr-fuse has these bits wrong. This is where libfuse 2.9 keeps them on 64-bit Linux. */
  private static final int BITS_OFFSET = 20;

  private static final int DIRECT_IO = 1;

  private OpenFlags() {}

  static Access access(FuseFileInfo info) {
    int flags = info.flags.get();
    if (onlyReads(flags)) {
      return Access.READ;
    }
    if ((flags & O_TRUNC) != 0) {
      return Access.REPLACE;
    }
    return (flags & O_APPEND) != 0 ? Access.APPEND : Access.UPDATE;
  }

  static boolean onlyReads(int flags) {
    return (flags & O_ACCMODE) == O_RDONLY;
  }

  /** Those of a fuse_file_info. */
  static int of(Pointer info) {
    return info.getInt(0);
  }

  /** Whoever creates a file exclusively counts on its being empty, with O_TRUNC or without. */
  static Access accessOnCreation(FuseFileInfo info) {
    Access access = access(info);
    return access != Access.READ && (info.flags.get() & O_EXCL) != 0 ? Access.REPLACE : access;
  }

  /** O_SYNC has this bit too, and the kernel sets it in each write under {@code -o sync}. */
  static boolean isSynchronous(int flags) {
    return (flags & O_DSYNC) != 0;
  }

  static boolean appends(int flags) {
    return (flags & O_APPEND) != 0;
  }

  /** mkstemp alone creates a private file, exclusively, for both reading and writing. */
  static boolean isMkstemp(FuseFileInfo info, long mode) {
    int flags = info.flags.get();
    return (flags & O_ACCMODE) == O_RDWR && (flags & O_EXCL) != 0 && (mode & 0x1ff) == PRIVATE_MODE;
  }

  static void setDirectIo(FuseFileInfo info) {
    var memory = Struct.getMemory(info);
    memory.putInt(BITS_OFFSET, memory.getInt(BITS_OFFSET) | DIRECT_IO);
  }
}
