package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.LongSupplier;
import mbrfs.disk.Disk;
import mbrfs.disk.Slice;
import mbrfs.fs.FileInfo;
import mbrfs.fs.FileSystem;
import mbrfs.fs.Volume;
import mbrfs.fs.ext.ExtVolume;
import mbrfs.fs.fat.FatVolume;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/**
 * The file system in one range of the image, kept in step with it. A write through the mount shows
 * at once, and another program's after at most half a second. {@link Volumes} has the lock.
 */
final class LiveVolume {
  private static final long MAX_AGE_NANOS = 500_000_000;

  /** The boot sector and the superblock, which are read for each use: mkfs shows there. */
  private static final int HEAD_BYTES = 2048;

  /** Outside the heap, so that a look allocates and copies nothing. */
  private static final ThreadLocal<ByteBuffer> HEAD_ROOM =
      ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(HEAD_BYTES));

  private final LiveImage image;
  private final Slice range;
  private final long number;

  /** Which hold of the lock this is. One look at the head serves for all of it. */
  private final LongSupplier turn;

  private long lookedInTurn = -1;
  private volatile boolean changed = true;
  private ByteBuffer head = ByteBuffer.allocate(0);
  private long refreshedAt;
  private Optional<FileSystem> content = Optional.empty();
  private @Nullable Volume volume;

  /** {@code number} counts from 1, and sets its files apart from those of other volumes. */
  LiveVolume(LiveImage image, long start, long length, long number, LongSupplier turn) {
    this.turn = turn;
    this.image = image;
    this.range = new Slice(new Reported(), start, length);
    this.number = number;
  }

  long start() {
    return range.start();
  }

  long length() {
    return range.size();
  }

  long inodeOf(FileInfo file) {
    return number * Attributes.FIRST_IN_VOLUMES + file.id();
  }

  boolean overlaps(long offset, long length) {
    return offset < start() + length() && start() < offset + length;
  }

  void othersWrote(long offset, long length) {
    if (overlaps(offset, length)) {
      changed = true;
    }
  }

  Optional<FileSystem> content() throws IOException {
    // Taken before anything is read, so that a write that ends meanwhile is not missed.
    boolean knownChanged = changed;
    if (knownChanged) {
      changed = false;
    } else if (lookedInTurn == turn.getAsLong()) {
      return content;
    }
    try {
      ByteBuffer now = readHead();
      knownChanged |= !now.equals(head);
      if (knownChanged || System.nanoTime() - refreshedAt > MAX_AGE_NANOS) {
        refresh(knownChanged);
        keepHead(now);
      }
    } catch (IOException | RuntimeException | Error e) {
      changed = true;
      throw e;
    }
    lookedInTurn = turn.getAsLong();
    return content;
  }

  private void refresh(boolean knownChanged) throws IOException {
    refreshedAt = System.nanoTime();
    Optional<FileSystem> before = content;
    content = FileSystem.at(range, 0, range.size());
    boolean sameKind = before.map(FileSystem::name).equals(content.map(FileSystem::name));
    if (volume != null && !(sameKind && volume.refresh(knownChanged))) {
      volume = null;
    }
  }

  static boolean hasFiles(FileSystem content) {
    return content.family() == FileSystem.Family.FAT || content.isExt();
  }

  /** A new object where it was formatted anew, which is how open files know. */
  Volume volume() throws IOException {
    FileSystem found = content().filter(LiveVolume::hasFiles).orElseThrow(LiveVolume::gone);
    if (volume == null) {
      volume = found.isExt() ? ExtVolume.open(range) : FatVolume.open(range);
    }
    return volume;
  }

  boolean needsReplay() throws IOException {
    return content().filter(FileSystem::isExt).isPresent() && ExtVolume.needsReplay(range);
  }

  /** After a change of our own, which may have reached the head. */
  void settle() throws IOException {
    keepHead(readHead());
  }

  /** Frees the memory of one that is not in use. */
  void rest() throws IOException {
    refresh(false);
  }

  /** Valid until this thread's next call. */
  private ByteBuffer readHead() throws IOException {
    ByteBuffer now = HEAD_ROOM.get().clear().limit((int) Math.min(HEAD_BYTES, length()));
    // A partition may lie wholly past the end of the image.
    if (now.hasRemaining()) {
      range.read(0, now);
    }
    return now.flip();
  }

  private void keepHead(ByteBuffer now) {
    if (!now.equals(head)) {
      head = ByteBuffer.allocate(now.remaining()).put(now).flip();
    }
  }

  static Refusal gone() {
    return new Refusal(
        Reason.STALE, "its partition was formatted, moved or resized meanwhile; open it again");
  }

  /** The image, where other volumes on the same bytes hear of this one's writes. */
  private final class Reported implements Disk {
    @Override
    public long size() throws IOException {
      return image.storage().size();
    }

    @Override
    public int sectorSize() {
      return image.storage().sectorSize();
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
      image.storage().read(offset, into);
    }

    @Override
    public void write(long offset, ByteBuffer from) throws IOException {
      int length = from.remaining();
      try {
        image.storage().write(offset, from);
      } finally {
        image.wrote(offset, length, LiveVolume.this);
      }
    }
  }
}
