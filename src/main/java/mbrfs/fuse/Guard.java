package mbrfs.fuse;

import java.io.IOException;
import mbrfs.tree.Refusal;
import mbrfs.tree.Tree;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns whatever a callback throws into an errno. jnr-fuse would report an exception that escapes
 * to the kernel as success.
 */
final class Guard {
  /** Returns what the callback returns: 0, or a count. */
  interface Call {
    int run() throws IOException;
  }

  /** A callback that returns 0. */
  interface Action {
    void run() throws IOException;
  }

  private final Tree tree;
  private final boolean verbose;
  private final Recall recall;

  Guard(Tree tree, boolean verbose, Recall recall) {
    this.recall = recall;
    this.tree = tree;
    this.verbose = verbose;
  }

  int call(String operation, String path, Call call) {
    int result;
    try {
      try {
        result = call.run();
      } finally {
        recall.beforeAnswering(Request.current());
      }
    } catch (Throwable failure) {
      result = -errno(operation, path, failure);
    }
    log(operation, path, result);
    return result;
  }

  void log(String operation, String path, int result) {
    if (verbose) {
      log().debug("{} /{} = {}", operation, path, result);
    }
  }

  int run(String operation, String path, Action action) {
    return call(
        operation,
        path,
        () -> {
          action.run();
          return 0;
        });
  }

  private int errno(String operation, String path, Throwable failure) {
    try {
      Refusal refusal = tree.explain(path, failure);
      if (!(failure instanceof IOException)) {
        log().error("{} /{} failed unexpectedly", operation, path, failure);
      } else if (refusal.reason() == Refusal.Reason.IO) {
        log().warn("{} /{}: {}", operation, path, refusal.getMessage());
      } else if (verbose) {
        log().debug("{} /{}: {}", operation, path, refusal.getMessage());
      }
      return Errno.of(refusal.reason());
    } catch (Throwable outOfMemory) {
      return Errno.EIO;
    }
  }

  /** Not a field: setting up the logger would delay every mount. */
  private static Logger log() {
    return LoggerFactory.getLogger("mbrfs");
  }
}
