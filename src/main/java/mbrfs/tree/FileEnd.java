package mbrfs.tree;

import java.io.IOException;
import java.util.List;
import mbrfs.disk.Stretches.Stretch;
import org.jspecify.annotations.Nullable;

/**
 * Where a file of fixed size ends for one descriptor. Until a truncation it is a block device;
 * after one it is a regular file, up to its size and for as long as the descriptor is open.
 */
final class FileEnd {
  /** The bytes behind the descriptor. */
  interface Backing {
    /** Zeroes what was skipped. */
    void blank(long offset, long count) throws IOException;

    /** The answer to one who wants more bytes than there are. */
    Refusal full();
  }

  private final Cuts cuts;
  private final Cut.Target target;
  private final Backing backing;
  private final long opener;

  /** The cut that it was opened or has written under, and keeps in force until it is closed. */
  private volatile @Nullable Cut own;

  /** Not this object's own lock, which is held while a gap is zeroed. */
  private final Object holding = new Object();

  private boolean closed;

  FileEnd(Cuts cuts, Cut.Target target, Backing backing, Access access) {
    this.cuts = cuts;
    this.target = target;
    this.backing = backing;
    // A reader keeps seeing all, so that dd can copy from one place in a file to another.
    this.opener = access == Access.READ ? Caller.UNKNOWN : cuts.caller().process();
    Cut cut = cut();
    if (cut != null) {
      hold(cut);
    }
  }

  boolean isCut() {
    return cut() != null;
  }

  long offset() {
    Cut cut = cut();
    return cut == null ? target.length() : cut.end();
  }

  /** Changes no byte where it shrinks, and zeroes what it grows over. */
  synchronized void truncate(long size) throws IOException {
    Cut cut = cut();
    if (size > target.length()) {
      if (cut != null) {
        throw backing.full();
      }
      return;
    }
    if (cut == null) {
      hold(new Cut(target, opener, size));
    } else {
      hold(cut);
      cut.dropFrom(size);
    }
    write(size, 0, () -> {});
  }

  private void hold(Cut cut) {
    synchronized (holding) {
      if (own == null) {
        own = cut;
        if (!closed) {
          cuts.hold(cut);
        }
      }
    }
  }

  /** Makes a write that the file has room for, after zeroing what was skipped. */
  void write(long offset, long count, Step write) throws IOException {
    Cut cut = cut();
    // First, so that no zeroing can come between the write and the note of it.
    cuts.spare(target.base() + offset, count);
    if (cut == null) {
      write.run();
    } else {
      hold(cut);
      cut.showTo(cuts.caller());
      cut.advance(offset, count, backing, write);
    }
  }

  /** Makes a change that leaves the end where it is, as punching a hole does. */
  void writeInPlace(long offset, long count, Step write) throws IOException {
    cuts.spare(target.base() + offset, count);
    write.run();
  }

  /** The parts of a range that may still be zeroed. */
  List<Stretch> unspared(long from, long to) throws Refusal {
    Cut cut = own;
    return cut == null ? List.of() : cut.unspared(from, to);
  }

  /** Never waits. Bytes beyond the end stay as they are. */
  void close() {
    synchronized (holding) {
      Cut cut = own;
      if (cut != null && !closed) {
        cuts.letGo(cut);
      }
      closed = true;
    }
  }

  private @Nullable Cut cut() {
    Cut cut = own;
    return cut == null && opener != Caller.UNKNOWN ? cuts.madeBy(opener, target) : cut;
  }
}
