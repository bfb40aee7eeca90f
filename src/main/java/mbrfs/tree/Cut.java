package mbrfs.tree;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import mbrfs.disk.Stretches;
import mbrfs.disk.Stretches.Stretch;
import mbrfs.tree.Refusal.Reason;

/**
 * One writer's belief that it has made a file shorter. The old bytes are still there, so what the
 * writer skips beyond that end, counting on zeros, has to be zeroed as it passes.
 *
 * <p>Locks are taken in this order: the cut's own, the image's, that of {@link #spared}.
 */
final class Cut {
  /** A file that stands for {@code length} bytes of the image, from {@code base} on. */
  record Target(String name, long base, long length) {}

  /** Bounds the memory. */
  static final int MAX_STRETCHES = 100_000;

  private final Target target;
  private final long owner;
  private final Set<Long> writingThreads = ConcurrentHashMap.newKeySet();

  /** What anyone has written or punched since the cut. */
  private final Stretches spared = new Stretches();

  private boolean lostTrack;
  private volatile long end;

  Cut(Target target, long owner, long end) {
    this.target = target;
    this.owner = owner;
    this.end = end;
  }

  Target target() {
    return target;
  }

  /** The process that opened the descriptor that cut. */
  long owner() {
    return owner;
  }

  long end() {
    return end;
  }

  void showTo(Caller caller) {
    writingThreads.add(caller.pid());
  }

  boolean isShownTo(Caller caller) {
    return writingThreads.contains(caller.pid()) || owner == caller.process();
  }

  /** As in a regular file, what anyone wrote beyond this size before is given up. */
  synchronized void dropFrom(long size) {
    end = Math.min(end, size);
    synchronized (spared) {
      spared.removeFrom(size);
      lostTrack &= size > 0;
    }
  }

  /** Zeroes up to a write, makes it, and moves the end behind it. */
  synchronized void advance(long offset, long count, FileEnd.Backing backing, Step write)
      throws IOException {
    if (offset > end) {
      for (Stretch gap : unspared(end, offset)) {
        backing.blank(gap.from(), gap.length());
      }
      end = offset;
    }
    write.run();
    end = Math.max(end, offset + count);
  }

  /** The one method that may be called with the image locked. */
  List<Stretch> unspared(long from, long to) throws Refusal {
    synchronized (spared) {
      if (lostTrack) {
        throw new Refusal(
            Reason.STALE,
            "too many places beyond its end were written since it was truncated, so what was"
                + " skipped cannot be zeroed; write it again when others are done");
      }
      return spared.missing(from, to);
    }
  }

  /** Takes offsets in the image, since files may overlap. */
  void spare(long imageOffset, long count) {
    long from = Math.max(0, imageOffset - target.base);
    long to = Math.min(target.length, imageOffset + count - target.base);
    if (from < to) {
      note(from, to);
    }
  }

  /** Waits for any zeroing that is under way, which knows nothing of this range. */
  private synchronized void note(long from, long to) {
    synchronized (spared) {
      // What the end has passed is not zeroed again, such as the pieces of a sparse copy.
      if (spared.count() >= MAX_STRETCHES) {
        spared.removeRunsBefore(end);
      }
      lostTrack |= spared.count() >= MAX_STRETCHES;
      if (!lostTrack) {
        spared.add(from, to);
      }
    }
  }
}
