package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.disk.Patch;
import mbrfs.disk.Recorder;
import mbrfs.disk.Storage;
import mbrfs.table.PartitionTable;
import mbrfs.table.WriteOrder;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/**
 * The image as all files share it. Edits have it to themselves; reads and partition data share it.
 * The table is kept only while the bytes that it was read from stay the same, so that other
 * programs' changes show at once.
 */
final class LiveImage {
  /** Work that needs the image to hold still. */
  interface Work<T> {
    T on(Disk disk) throws IOException;
  }

  private record Known(PartitionTable table, Recorder source) {}

  /** How late an open file may notice that another program changed the table. */
  private static final long MAX_DELAY_NANOS = 1_000_000;

  private final Storage storage;
  private final Cuts cuts;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final Set<RangeHandle> openRanges = ConcurrentHashMap.newKeySet();
  private final Collection<LiveVolume> volumes = new CopyOnWriteArrayList<>();
  private volatile @Nullable Known known;
  private volatile boolean written;

  /** When the last look at the table began, by {@link System#nanoTime}. */
  private volatile long checkedAt;

  LiveImage(Storage storage, Caller caller) {
    this.storage = storage;
    this.cuts = new Cuts(caller);
  }

  Cuts cuts() {
    return cuts;
  }

  Storage storage() {
    return storage;
  }

  /** They are told of each new table, and leave this set when they are closed. */
  Set<RangeHandle> openRanges() {
    return openRanges;
  }

  /** They are told of each write to their bytes. */
  Collection<LiveVolume> volumes() {
    return volumes;
  }

  /** To be called after every write to the image, also one that failed. */
  void wrote(long offset, long length, @Nullable LiveVolume writer) {
    written = true;
    for (LiveVolume volume : volumes) {
      if (volume != writer) {
        volume.othersWrote(offset, length);
      }
    }
  }

  boolean wasWritten() {
    return written;
  }

  Optional<Refusal> writeProtection() {
    return storage.isWritable()
        ? Optional.empty()
        : Optional.of(
            new Refusal(
                Reason.READ_ONLY_IMAGE,
                "the image is open read-only; to change it, mount a writable one without -r"));
  }

  <T> T shared(Work<T> work) throws IOException {
    return holding(lock.readLock(), work);
  }

  <T> T exclusive(Work<T> work) throws IOException {
    return holding(
        lock.writeLock(),
        disk -> {
          try {
            return work.on(disk);
          } catch (IOException | RuntimeException | Error e) {
            // It may have changed the table before it failed.
            known = null;
            throw e;
          }
        });
  }

  private <T> T holding(Lock held, Work<T> work) throws IOException {
    held.lock();
    try {
      return work.on(storage);
    } finally {
      held.unlock();
    }
  }

  /** Waits for what is under way, and lets no other thread at the image again. */
  void freeze() {
    lock.writeLock().lock();
  }

  PartitionTable table() throws IOException {
    return shared(
        disk -> {
          Known last = known;
          long now = System.nanoTime();
          PartitionTable table = last != null && last.source.isCurrent() ? last.table : reload();
          checkedAt = now;
          return table;
        });
  }

  /**
   * For files that are open or were just found, since a look costs a read for each EBR. Exact for
   * changes through the mount.
   */
  PartitionTable recentTable() throws IOException {
    long age = System.nanoTime() - checkedAt;
    Known last = known;
    return last == null || age > MAX_DELAY_NANOS ? table() : last.table;
  }

  /** Whether a write here could alter the table that was last read. */
  boolean holdsTable(long offset, long length) {
    Known last = known;
    return last == null || last.source.dependsOn(offset, length);
  }

  private synchronized PartitionTable reload() throws IOException {
    Recorder source = new Recorder(storage);
    PartitionTable table = PartitionTable.read(source);
    // Before the table is published, so that no thread acts on it through a stale handle.
    for (RangeHandle range : openRanges) {
      range.tableChanged(table);
    }
    known = new Known(table, source);
    return table;
  }

  void rehearse(Edit edit) throws IOException {
    shared(
        disk -> {
          storage.requireWritable();
          Overlay trial = new Overlay(storage);
          edit.applyTo(trial);
          // Now, since shells ignore what close says.
          for (Patch patch : trial.changes()) {
            storage.requireRoom(patch.offset(), Mbr.SIZE);
          }
          return edit;
        });
  }

  /** Makes an edit, a write for each sector. Where one fails, the earlier ones are taken back. */
  List<Patch> commit(Edit edit) throws IOException {
    return exclusive(
        disk -> {
          List<Patch> done = new ArrayList<>();
          try {
            for (Patch patch : changes(edit)) {
              // No volume can look before this lock is let go.
              wrote(patch.offset(), Mbr.SIZE, null);
              patch.applyTo(disk);
              done.add(patch);
            }
          } catch (IOException | RuntimeException | Error e) {
            // Backwards, so that each step leaves a state that the way here had.
            for (int i = done.size() - 1; i >= 0; i--) {
              done.get(i).revertOn(disk);
            }
            throw e;
          }
          table();
          return done;
        });
  }

  private List<Patch> changes(Edit edit) throws IOException {
    PartitionTable before = table();
    Overlay overlay = new Overlay(storage);
    edit.applyTo(overlay);
    Comparator<Long> order = WriteOrder.between(before, PartitionTable.read(overlay));
    return overlay.changes().stream().sorted(Comparator.comparing(Patch::offset, order)).toList();
  }

  /** For long work: each read sees whole edits, and edits go on between the reads. */
  Disk reader() {
    return new Disk() {
      @Override
      public long size() throws IOException {
        return storage.size();
      }

      @Override
      public int sectorSize() {
        return storage.sectorSize();
      }

      @Override
      public void read(long offset, ByteBuffer into) throws IOException {
        shared(
            disk -> {
              disk.read(offset, into);
              return into;
            });
      }

      @Override
      public long nextData(long offset) throws IOException {
        return shared(disk -> disk.nextData(offset));
      }

      @Override
      public void write(long offset, ByteBuffer from) throws IOException {
        throw new IOException("changes go through commit");
      }
    };
  }
}
