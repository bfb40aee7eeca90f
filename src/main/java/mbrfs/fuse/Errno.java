package mbrfs.fuse;

import mbrfs.tree.Refusal.Reason;

/** Linux's error numbers, and the one that each kind of refusal becomes. */
final class Errno {
  static final int EPERM = 1;
  static final int ENOENT = 2;
  static final int EINTR = 4;
  static final int EIO = 5;
  static final int EAGAIN = 11;
  static final int EACCES = 13;
  static final int EINVAL = 22;

  private static final int EBUSY = 16;
  private static final int EEXIST = 17;
  private static final int EXDEV = 18;
  private static final int ENOTDIR = 20;
  private static final int EISDIR = 21;
  private static final int EFBIG = 27;
  private static final int ENOSPC = 28;
  private static final int EROFS = 30;
  private static final int ENAMETOOLONG = 36;
  private static final int ENOTEMPTY = 39;
  private static final int EOPNOTSUPP = 95;
  private static final int ESTALE = 116;

  private Errno() {}

  static int of(Reason reason) {
    return switch (reason) {
      case NOT_FOUND -> ENOENT;
      case IS_DIRECTORY -> EISDIR;
      case NOT_DIRECTORY -> ENOTDIR;
      case INVALID -> EINVAL;
      case NO_SPACE -> ENOSPC;
      case TOO_BIG -> EFBIG;
      case READ_ONLY_FILE -> EACCES;
      case READ_ONLY_IMAGE -> EROFS;
      case NOT_PERMITTED -> EPERM;
      case UNSUPPORTED -> EOPNOTSUPP;
      case STALE -> ESTALE;
      case INTERRUPTED -> EINTR;
      case IO -> EIO;
      case EXISTS -> EEXIST;
      case NOT_EMPTY -> ENOTEMPTY;
      case NAME_TOO_LONG -> ENAMETOOLONG;
      case OTHER_VOLUME -> EXDEV;
      case BUSY -> EBUSY;
    };
  }
}
