package mbrfs.fuse;

import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import mbrfs.tree.Attributes;
import mbrfs.tree.Tree;
import org.jspecify.annotations.Nullable;

/**
 * Lets the kernel keep the name and attributes of a read-only file in a partition for a moment,
 * which is enough for the stat, open and fstat that follow a look-up. Folders get no lease, so a
 * path through one always comes to us.
 */
final class Leases {
  /** What the kernel was told of a node, and when, by {@link System#nanoTime}. */
  record Lease(long node, String name, long size, long granted) {}

  private record Found(String name, long size) {}

  static final int TERM_NANOS = 10_000_000;

  /** The kernel adds up to two ticks to a term, and may have just 100 in a second. */
  private static final long OVER_NANOS = TERM_NANOS + 20_000_000;

  /** A term starts when the caller runs again, which on a busy machine is later than we know. */
  private static final long KEPT_NANOS = 500_000_000;

  /** None is granted for this long after a change, so that the next need not wait. */
  private static final long QUIET_NANOS = 200_000_000;

  private static final long RETRY_NANOS = 1_000_000;

  /** In a fuse_entry_out behind its header. */
  private static final int NODE_OFFSET = 16;

  private static final int NAME_TERM_OFFSET = 48;
  private static final int ATTRIBUTES_TERM_OFFSET = 52;

  private static final ThreadLocal<@Nullable Found> FOUND = new ThreadLocal<>();

  private final CachedPages pages;

  /** By node, oldest first. */
  private final Map<Long, Lease> granted = new LinkedHashMap<>();

  private long changedAt = System.nanoTime() - QUIET_NANOS;

  Leases(CachedPages pages) {
    this.pages = pages;
  }

  /** Notes what this thread's request has found, for {@link #offer}. */
  void consider(String name, Attributes file) {
    if (Request.current().is(Request.LOOKUP)) {
      boolean suits = Tree.isInPartition(name) && !file.isDirectory() && !file.isWritable();
      FOUND.set(suits ? new Found(name, file.size()) : null);
    }
  }

  /** Puts a lease into the reply to a look-up, if the file may have one. */
  void offer(ByteBuffer reply, long lookUpBegan) {
    Found file = FOUND.get();
    FOUND.set(null);
    if (file != null
        && reply.limit() > ATTRIBUTES_TERM_OFFSET
        && grant(reply.getLong(NODE_OFFSET), file, lookUpBegan)) {
      reply.putInt(NAME_TERM_OFFSET, TERM_NANOS).putInt(ATTRIBUTES_TERM_OFFSET, TERM_NANOS);
    }
  }

  private synchronized boolean grant(long node, Found file, long lookUpBegan) {
    // The name may be another file's by now, whose size would cut the open one's reads short.
    if (lookUpBegan - changedAt < QUIET_NANOS || pages.isClaimed(node)) {
      return false;
    }
    long now = System.nanoTime();
    Iterator<Lease> oldest = granted.values().iterator();
    while (oldest.hasNext() && now - oldest.next().granted > KEPT_NANOS) {
      oldest.remove();
    }
    granted.remove(node);
    granted.put(node, new Lease(node, file.name, file.size, now));
    return true;
  }

  /** Null where the node has none that is running. */
  synchronized @Nullable Lease on(long node) {
    Lease lease = granted.get(node);
    return lease != null && System.nanoTime() - lease.granted < OVER_NANOS ? lease : null;
  }

  boolean isRunning(Lease lease) {
    Lease now = on(lease.node);
    return now != null && now.granted == lease.granted;
  }

  /**
   * Returns once the kernel goes by none. It waits for them to run out, since taking a name back
   * needs its folder's lock, whose holder may be waiting for us: a kill would then hang both.
   */
  void end(Notices kernel) {
    for (Lease lease : takeAll()) {
      while (System.nanoTime() - lease.granted < OVER_NANOS) {
        LockSupport.parkNanos(RETRY_NANOS);
      }
      // The kernel does not know the file until the caller has taken the reply.
      while (System.nanoTime() - lease.granted < KEPT_NANOS && !kernel.dropAttributes(lease.node)) {
        LockSupport.parkNanos(RETRY_NANOS);
      }
    }
  }

  private synchronized List<Lease> takeAll() {
    changedAt = System.nanoTime();
    if (granted.isEmpty()) {
      return List.of();
    }
    List<Lease> all = List.copyOf(granted.values());
    granted.clear();
    return all;
  }
}
