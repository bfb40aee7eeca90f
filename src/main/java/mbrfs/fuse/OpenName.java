package mbrfs.fuse;

import mbrfs.tree.Tree;

/** The name that something was opened by. In a partition it follows renames, as libfuse's does. */
final class OpenName {
  private volatile String path;
  private volatile boolean open = true;

  OpenName(String path) {
    this.path = path;
  }

  String path() {
    return path;
  }

  boolean isOpen() {
    return open;
  }

  void markClosed() {
    open = false;
  }

  synchronized void moved(String from, String to) {
    if (Tree.isInPartition(from) && (path.equals(from) || path.startsWith(from + "/"))) {
      path = to + path.substring(from.length());
    }
  }
}
