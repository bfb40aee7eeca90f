package mbrfs.fuse;

import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.fuse.Leases.Lease;
import mbrfs.tree.Handle;
import mbrfs.tree.Tree;
import org.jspecify.annotations.Nullable;

/** The frequent requests that need nothing of libfuse, whose call back into Java is slow. */
final class Shortcuts {
  /** In a fuse_read_in, and alike in a fuse_write_in. */
  private static final int OFFSET = 8;

  private static final int SIZE = 16;
  private static final int OWNER = 24;
  private static final int FLAGS = 32;

  private static final int KEEP_CACHE = 1 << 1;
  private static final int NO_FLUSH = 1 << 5;

  private final Tree tree;
  private final Guard guard;
  private final OpenFiles<OpenFile> files;
  private final Leases leases;
  private final CachedPages pages;

  Shortcuts(Tree tree, Guard guard, OpenFiles<OpenFile> files, Leases leases, CachedPages pages) {
    this.tree = tree;
    this.guard = guard;
    this.files = files;
    this.leases = leases;
    this.pages = pages;
  }

  /** Returns false, with the request as it was, where it is left to libfuse. */
  boolean answer(Request request) {
    return switch (request.opcode()) {
      case Request.READ -> read(request);
      case Request.WRITE -> write(request);
      case Request.OPEN -> openWithContents(request);
      case Request.RELEASE -> release(request);
      default -> false;
    };
  }

  /** Other files may run a boot, and only libfuse can tell it that the caller has given up. */
  private @Nullable OpenFile dataFile(Request request) {
    OpenFile file = files.find(request.file()).orElse(null);
    return file != null && (file.handle.isPartition() || file.handle.isInPartition()) ? file : null;
  }

  private boolean read(Request request) {
    pages.fill(request.node());
    OpenFile file = dataFile(request);
    int size = request.intArgument(SIZE);
    // Where pages are larger than 4 KiB, so may reads be.
    if (file == null || size > Request.MAX_TRANSFER) {
      return false;
    }
    long offset = request.longArgument(OFFSET);
    ByteBuffer into = request.data(size);
    request.reply(guard.call("read", file.path(), () -> file.read(offset, into)));
    return true;
  }

  private boolean write(Request request) {
    OpenFile file = dataFile(request);
    if (file == null) {
      return false;
    }
    long offset = request.longArgument(OFFSET);
    ByteBuffer from = request.data(request.intArgument(SIZE));
    int flags = request.intArgument(FLAGS);
    long owner = request.longArgument(OWNER);
    int result = guard.call("write", file.path(), () -> file.write(offset, from, flags, owner));
    if (result < 0) {
      request.reply(result);
    } else {
      request.replyWritten(result);
    }
    return true;
  }

  /**
   * A small leased file goes into the kernel's cache as it is opened, and needs no reads. libfuse
   * need not know that it is open, since it cannot be removed.
   */
  private boolean openWithContents(Request request) {
    Lease lease = leases.on(request.node());
    if (lease == null
        || lease.size() >= Request.MAX_TRANSFER
        || !OpenFlags.onlyReads(request.intArgument(0))) {
      return false;
    }
    Handle handle = fetch(lease, request);
    if (handle == null) {
      return false;
    }
    var opening = new OpenFile.Opening(Request.callersThread(), false, false);
    long number = files.add(new OpenFile(tree, lease.name(), handle, opening));
    if (!pages.claim(lease.node(), number, request.notices)) {
      files.remove(number);
      handle.close();
      return false;
    }
    guard.log("open", lease.name(), 0);
    boolean stored = request.storeData((int) lease.size());
    pages.fill(lease.node());
    // A change that has ended the lease meanwhile may not have known of these pages.
    boolean current = stored && leases.isRunning(lease);
    request.replyOpened(number, current ? NO_FLUSH | KEEP_CACHE : NO_FLUSH);
    return true;
  }

  /** Opens the file and reads it into the request's data, if it has the size that was leased. */
  private @Nullable Handle fetch(Lease lease, Request request) {
    ByteBuffer contents = request.data((int) lease.size() + 1);
    try {
      Handle handle = tree.openAndRead(lease.name(), contents).orElse(null);
      if (handle == null || contents.position() == lease.size()) {
        return handle;
      }
      handle.close();
    } catch (IOException | RuntimeException | Error failure) {
      // The usual way meets it again, and reports it at the open or read that it belongs to.
    }
    return null;
  }

  private boolean release(Request request) {
    if (!pages.release(request.node(), request.file())) {
      return false;
    }
    OpenFile file = files.remove(request.file());
    request.reply(guard.run("release", file.path(), file::release));
    return true;
  }
}
