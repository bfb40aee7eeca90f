package mbrfs.fuse;

/** Has the kernel give up all that it keeps before a change through the mount is answered. */
final class Recall {
  /** Of the flags in a fuse_release_in. */
  private static final int RELEASE_FLAGS = 8;

  private final OpenFiles<OpenFile> files;
  private final Leases leases;
  private final CachedPages pages;

  Recall(OpenFiles<OpenFile> files, Leases leases, CachedPages pages) {
    this.files = files;
    this.leases = leases;
    this.pages = pages;
  }

  /** No lock of the tree may be held, since this waits for reads. */
  void beforeAnswering(Request request) {
    if (!onlyLooks(request)) {
      // One at a time, or the second would find nothing left to end and be answered too soon.
      synchronized (this) {
        leases.end(request.notices);
        pages.drop(request.notices);
      }
    }
  }

  private boolean onlyLooks(Request request) {
    return switch (request.opcode()) {
      case Request.LOOKUP, Request.GETATTR, Request.ACCESS, Request.READLINK, Request.STATFS ->
          true;
      case Request.READ, Request.LSEEK, Request.OPENDIR, Request.READDIR -> true;
      case Request.OPEN -> OpenFlags.onlyReads(request.intArgument(0));
      case Request.RELEASE -> OpenFlags.onlyReads(request.intArgument(RELEASE_FLAGS));
      case Request.FLUSH ->
          files.find(request.file()).filter(file -> !file.opening.writable()).isPresent();
      default -> false;
    };
  }
}
