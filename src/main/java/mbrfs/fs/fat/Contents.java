package mbrfs.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.fs.FileInfo;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one file, shared by all who have it open. It grows as clusters, data, link, entry,
 * and shrinks the other way round, so that the entry never claims what is not there.
 */
final class Contents {
  static final long MAX_SIZE = 0xffff_ffffL;

  private final Parts parts;
  private final Allocator allocator;

  /** Null once it is removed: its clusters are then free on the disk, and held in memory. */
  private @Nullable Item item;

  private Entry entry;
  private Table.Walk walk;

  /** Its clusters before it was truncated. It gets them back, as a boot loader may list them. */
  private Chain former = new Chain();

  Contents(Parts parts, Item item) throws IOException {
    this.parts = parts;
    this.allocator = parts.allocator();
    this.item = item;
    this.entry = item.entry();
    this.walk = parts.table().follow(entry);
    if (entry.size() == 0) {
      // No read would come to find this.
      walk.whole(item.name());
    }
  }

  boolean isOf(Item found) {
    return found.entry().continues(entry);
  }

  /** Goes on with the file as it was just found. */
  void moveTo(Item found, boolean mayHaveChanged) throws IOException {
    Entry now = found.entry();
    if (mayHaveChanged || now.size() != entry.size()) {
      walk = parts.table().follow(now);
    }
    item = found;
    entry = now;
  }

  void outlive(Chain released) {
    item = null;
    walk = new Table.Walk(released, null);
    released.mark(allocator.held, true);
  }

  boolean isRemoved() {
    return item == null;
  }

  void close() {
    allocator.letGo(former, allocator.promised);
    if (isRemoved()) {
      allocator.letGo(walk.chain(), allocator.held);
    }
  }

  FileInfo info() {
    return item == null ? entry.info(0) : item.info();
  }

  void read(long offset, ByteBuffer into) throws IOException {
    int count = (int) Math.max(0, Math.min(into.remaining(), entry.size() - offset));
    // A chain that does not fit may have strayed into another file, so no copy of it may succeed.
    if (count > 0 && offset + count > Math.min(entry.size() - 1, capacity(walk.chain()))) {
      walk.whole("the file");
    }
    requireStillOurs(offset, count);
    int origin = into.position();
    walk.chain()
        .forRange(
            parts.regions(),
            offset,
            count,
            (at, length, done) ->
                parts.medium().read(at, into.slice(origin + (int) done, (int) length)));
    into.position(origin + count);
  }

  /** Returns how many bytes it took, and leaves the buffer as it is. */
  int write(long offset, ByteBuffer from) throws IOException {
    if (offset >= MAX_SIZE) {
      throw tooBig();
    }
    long end = Math.min(MAX_SIZE, offset + from.remaining());
    return (int) (store(offset, end, offset + 1, from) - offset);
  }

  void truncate(long size) throws IOException {
    if (size > entry.size()) {
      requireRoomFor(size);
      store(size, size, size, ByteBuffer.allocate(0));
      return;
    }
    Chain chain = walk.whole("the file");
    int kept = parts.regions().clustersFor(size);
    Entry shorter = entry.withContent(kept == 0 ? 0 : chain.first(), size);
    if (item == null) {
      allocator.letGo(chain.cutTo(kept), allocator.held);
    } else {
      item.update(shorter);
      if (kept < chain.count()) {
        release(chain, kept);
      }
    }
    entry = shorter;
  }

  private void release(Chain chain, int kept) throws IOException {
    Chain all = new Chain();
    all.addFrom(chain, 0);
    all.addFrom(former, chain.count());
    Chain rest = chain.cutTo(kept);
    if (kept > 0) {
      parts.table().makeLast(chain.last());
      parts.table().flush();
    }
    allocator.release(rest);
    rest.mark(allocator.promised, true);
    former = all;
  }

  void requireRoomFor(long size) throws IOException {
    if (size > MAX_SIZE) {
      throw tooBig();
    }
    if (size > 0
        && parts.regions().clustersFor(size) > walk.chain().count() + allocator.available()) {
      throw Allocator.full();
    }
  }

  /** Fills the file from {@code offset} to {@code end}, or at least to {@code least}. */
  private long store(long offset, long end, long least, ByteBuffer from) throws IOException {
    Chain chain = walk.whole("the file");
    int had = chain.count();
    int needed = parts.regions().clustersFor(end) - had;
    Chain added = needed > 0 ? allocator.takeUpTo(needed, former, had) : new Chain();
    long own = capacity(chain);
    long reached = Math.min(end, own + capacity(added));
    if (reached < least) {
      throw Allocator.full();
    }
    long start = Math.min(offset, entry.size());
    requireStillOurs(start, Math.min(reached, own) - start);
    fill(chain, 0, offset, Math.min(reached, own), from);
    fill(added, own, offset, reached, from);
    Entry longer =
        entry.withContent(had > 0 ? chain.first() : added.first(), Math.max(entry.size(), reached));
    if (item == null) {
      allocator.release(added);
      added.mark(allocator.held, true);
      chain.addFrom(added, 0);
    } else {
      allocator.join(chain, added);
      item.update(longer);
    }
    entry = longer;
    return reached;
  }

  /** Zeroes what was skipped and writes the data, in a chain that begins at {@code base}. */
  private void fill(Chain chain, long base, long offset, long end, ByteBuffer from)
      throws IOException {
    long gap = Math.max(base, entry.size());
    parts.zero(chain, gap - base, Math.min(offset, end) - gap);
    long start = Math.max(base, offset);
    int origin = from.position() + (int) (start - offset);
    chain.forRange(
        parts.regions(),
        start - base,
        end - start,
        (at, length, done) ->
            parts.medium().writeData(at, from.slice(origin + (int) done, (int) length)));
  }

  /** Another program knows nothing of the clusters that a removed file holds. */
  private void requireStillOurs(long offset, long count) throws IOException {
    if (item != null || count <= 0) {
      return;
    }
    int first = (int) (offset / parts.regions().clusterBytes());
    for (int at = first; at < parts.regions().clustersFor(offset + count); at++) {
      if (parts.table().next(walk.chain().at(at)) != Table.FREE) {
        throw VolumeException.stale();
      }
    }
  }

  private long capacity(Chain chain) {
    return (long) chain.count() * parts.regions().clusterBytes();
  }

  private static VolumeException tooBig() {
    return new VolumeException(
        Problem.TOO_BIG, "a file on FAT has less than 4 GiB; split it, or compress it");
  }
}
