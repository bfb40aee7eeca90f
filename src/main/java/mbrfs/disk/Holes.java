package mbrfs.disk;

import java.io.IOException;
import java.io.RandomAccessFile;

/** The holes of a sparse file. Not every host has them, or lets us load native code. */
final class Holes {
  private static final int KEEP_SIZE = 1;
  private static final int PUNCH_HOLE = 2;
  private static final int SEEK_DATA = 3;
  private static final int SEEK_HOLE = 4;
  private static final int ENXIO = 6;
  private static final int EOPNOTSUPP = 95;

  private Holes() {}

  /** Returns whether it could. */
  static boolean punch(RandomAccessFile file, long offset, long length) throws IOException {
    return fallocate(file, PUNCH_HOLE | KEEP_SIZE, offset, length) == 0;
  }

  /** As {@link Storage#reserve}. */
  static boolean reserve(RandomAccessFile file, long offset, long length) throws IOException {
    int errno = fallocate(file, KEEP_SIZE, offset, length);
    if (errno != 0 && errno != EOPNOTSUPP) {
      throw new IOException(Libc.strerror(errno));
    }
    return errno == 0;
  }

  /** As {@link Disk#nextData}, but {@link Long#MAX_VALUE} where only a hole follows. */
  static long nextData(RandomAccessFile file, long offset) throws IOException {
    try {
      long next = Libc.lseek(Libc.number(file.getFD()), offset, SEEK_DATA);
      return next >= 0 ? next : Libc.errno() == ENXIO ? Long.MAX_VALUE : offset;
    } catch (LinkageError e) {
      return offset;
    }
  }

  /** The file's end counts as a hole. {@link Long#MAX_VALUE} where the host cannot tell. */
  static long nextHole(RandomAccessFile file, long offset) throws IOException {
    try {
      long next = Libc.lseek(Libc.number(file.getFD()), offset, SEEK_HOLE);
      return next >= 0 ? next : Long.MAX_VALUE;
    } catch (LinkageError e) {
      return Long.MAX_VALUE;
    }
  }

  /** Returns errno. */
  private static int fallocate(RandomAccessFile file, int mode, long offset, long length)
      throws IOException {
    try {
      int fd = Libc.number(file.getFD());
      return Libc.fallocate(fd, mode, offset, length) == 0 ? 0 : Libc.errno();
    } catch (LinkageError e) {
      return EOPNOTSUPP;
    }
  }
}
