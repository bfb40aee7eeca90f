package mbrfs.fuse;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The descriptors that read through the kernel's cache. Pages have no term as names do, so those of
 * a file that stays open are dropped within a lease's term of being filled.
 */
final class CachedPages {
  /** The one such descriptor that a node may have. */
  private final Map<Long, Long> readers = new ConcurrentHashMap<>();

  private final Set<Long> filled = ConcurrentHashMap.newKeySet();

  /** Held while pages are dropped, so that nobody takes them for gone before they are. */
  private final Object dropping = new Object();

  private volatile @Nullable Thread sweeper;
  private volatile boolean sweeping;

  /** False where another descriptor has the node's pages, which may be those of another file. */
  boolean claim(long node, long file, Notices kernel) {
    return startSweeper(kernel) && readers.putIfAbsent(node, file) == null;
  }

  boolean isClaimed(long node) {
    return !readers.isEmpty() && readers.containsKey(node);
  }

  /** Returns whether the descriptor had them. The next to open the file drops or replaces them. */
  boolean release(long node, long file) {
    if (!Long.valueOf(file).equals(readers.get(node))) {
      return false;
    }
    filled.remove(node);
    readers.remove(node);
    return true;
  }

  /** Before a read is made for the kernel, which has locked its pages, or after a store. */
  void fill(long node) {
    if (isClaimed(node)) {
      filled.add(node);
      if (!sweeping) {
        LockSupport.unpark(sweeper);
      }
    }
  }

  void drop(Notices kernel) {
    synchronized (dropping) {
      if (!filled.isEmpty()) {
        for (Long node : filled.toArray(new Long[0])) {
          filled.remove(node);
          kernel.dropPages(node);
        }
      }
    }
  }

  private synchronized boolean startSweeper(Notices kernel) {
    if (sweeper == null) {
      Thread thread = new Thread(() -> sweep(kernel), "fuse-pages");
      thread.setDaemon(true);
      try {
        thread.start();
      } catch (OutOfMemoryError noThreadToBeHad) {
        return false;
      }
      sweeper = thread;
    }
    return true;
  }

  private void sweep(Notices kernel) {
    while (true) {
      sweeping = true;
      LockSupport.parkNanos(Leases.TERM_NANOS);
      drop(kernel);
      sweeping = false;
      if (filled.isEmpty()) {
        LockSupport.park();
      }
    }
  }
}
