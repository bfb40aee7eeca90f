package mbrfs.disk;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Objects;
import mbrfs.disk.ImageException.Reason;
import org.jspecify.annotations.Nullable;

/**
 * A raw image file or a block device. Nothing is buffered: a write that has returned survives the
 * process. Never interrupt a thread that uses one, since that closes its channel for all threads.
 * Never map one: if it is shortened, SIGBUS becomes an error at any later place, even in an unlock.
 */
public final class Image implements OpenImage {
  /** For {@code sectorSize}: a device's own, and 512 for a file. */
  public static final int NATIVE_SECTOR_SIZE = 0;

  private static final int MIN_SIZE = 512;
  private static final int NEARLY_FULL = 4 << 20;

  /** A byte that no image has, far from those that QEMU locks. sfdisk uses flock, not this. */
  private static final long LOCKED_BYTE = Long.MAX_VALUE - 1;

  private final Path path;
  private final RandomAccessFile file;
  private final FileChannel channel;
  private final boolean writable;
  private final int sectorSize;
  private final BasicFileAttributes atOpen;
  private final LongRuns longRuns = new LongRuns(this::modified);
  private int footerLength;
  private @Nullable Closeable claim;

  private Image(Path path, RandomAccessFile file, boolean writable, int sectorSize)
      throws IOException {
    this.path = path;
    this.file = file;
    this.channel = file.getChannel();
    this.writable = writable;
    this.sectorSize = sectorSize;
    this.atOpen = attributes(path);
  }

  public static Image openReadOnly(Path path, int sectorSize) throws IOException {
    return open(path, false, sectorSize, true);
  }

  /** Opens the image as its only writer among mbrfs processes. */
  public static Image openWritable(Path path, int sectorSize) throws IOException {
    return open(path, true, sectorSize, true);
  }

  /** Opens a file's bytes whatever they are, for the code that knows its format. */
  public static Image openContainer(Path path, boolean writable) throws IOException {
    return open(path, writable, MIN_SIZE, false);
  }

  private static Image open(Path path, boolean writable, int sectorSize, boolean raw)
      throws IOException {
    boolean device = Opener.isDevice(path);
    int nativeSize =
        sectorSize == NATIVE_SECTOR_SIZE && device ? BlockDevice.sectorSize(path) : 512;
    Image image =
        new Image(
            path.toRealPath(),
            Opener.open(path, writable),
            writable,
            sectorSize == NATIVE_SECTOR_SIZE ? nativeSize : sectorSize);
    try {
      if (raw) {
        image.findDisk(path);
      }
      if (writable) {
        image.lock(path);
        image.claim = device ? BlockDevice.claim(path) : null;
      }
      return image;
    } catch (IOException e) {
      image.close();
      throw e;
    }
  }

  private void findDisk(Path name) throws IOException {
    Containers.requireRaw(name, this);
    if (size() < MIN_SIZE) {
      throw new ImageException(
          name
              + " has "
              + size()
              + " bytes, less than one 512-byte sector; check that the copy is whole, or pad it"
              + " with truncate -s 512");
    }
    footerLength = Containers.footerLength(this);
  }

  private void lock(Path name) throws ImageException {
    boolean taken;
    try {
      taken = channel.tryLock(LOCKED_BYTE, 1, false) == null;
    } catch (IOException e) {
      // Some network file systems have no locks. Images on them are still worth editing.
      taken = false;
    }
    if (taken) {
      throw new ImageException(
          Reason.LOCKED, name + " is being written by another mbrfs; wait for that one to end");
    }
  }

  @Override
  public Path path() {
    return path;
  }

  @Override
  public boolean isWritable() {
    return writable;
  }

  @Override
  public long size() throws IOException {
    return Math.max(0, channel.size() - footerLength);
  }

  @Override
  public int sectorSize() {
    return sectorSize;
  }

  @Override
  public Instant modified() {
    long millis = path.toFile().lastModified();
    return millis == 0 ? atOpen.lastModifiedTime().toInstant() : Instant.ofEpochMilli(millis);
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    if (footerLength > 0 || offset < 0) {
      requireRange(offset, into.remaining());
    }
    fill(offset, into);
  }

  @Override
  public void reread(long offset, byte[] into) throws IOException {
    fill(offset, ByteBuffer.wrap(into));
  }

  private void fill(long offset, ByteBuffer into) throws IOException {
    long at = offset;
    while (into.hasRemaining()) {
      int count = channel.read(into, at);
      if (count < 0) {
        throw new EOFException(path + " ends before byte " + at);
      }
      at += count;
    }
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    if (!isInPlaceWithRoom(offset, from.remaining())) {
      requireWritable();
      requireRange(offset, from.remaining());
    }
    long at = offset;
    while (from.hasRemaining()) {
      at += channel.write(from, at);
    }
  }

  /** The usual case, told by one system call where the checks that say what is wrong take two. */
  private boolean isInPlaceWithRoom(long offset, int length) throws IOException {
    if (atOpen.isOther()) {
      return false;
    }
    try {
      BasicFileAttributes now = attributes(path);
      return Objects.equals(now.fileKey(), atOpen.fileKey())
          && offset >= 0
          && offset <= now.size() - footerLength - length;
    } catch (FileSystemException e) {
      return false;
    }
  }

  @Override
  public void zero(long offset, long length) throws IOException {
    requireWritable();
    requireRange(offset, length);
    if (length > 0 && !Holes.punch(file, offset, length)) {
      OpenImage.super.zero(offset, length);
    }
    longRuns.forget();
  }

  @Override
  public boolean reserve(long offset, long length) throws IOException {
    requireWritable();
    requireRange(offset, length);
    // A device has all of its space, and would refuse the call.
    return atOpen.isOther() || Holes.reserve(file, offset, length);
  }

  @Override
  public void requireRoom(long offset, long length) throws IOException {
    // Reserving loads native code, which a command should not wait for without need.
    if (path.toFile().getUsableSpace() < NEARLY_FULL) {
      reserve(offset, length);
    }
  }

  @Override
  public long nextData(long offset) throws IOException {
    long next = atOpen.isOther() ? offset : Holes.nextData(file, offset);
    return next > offset ? Math.max(offset, Math.min(size(), next)) : offset;
  }

  @Override
  public long nextHole(long from, long to) throws IOException {
    long unknown = atOpen.isOther() ? to : longRuns.skip(from);
    if (unknown >= to) {
      return to;
    }
    long next = Holes.nextHole(file, unknown);
    longRuns.note(unknown, next);
    return next < to && next < size() ? next : to;
  }

  @Override
  public void requireResizable(long size) throws IOException {
    if (atOpen.isOther()) {
      throw new ImageException(
          Reason.FIXED_SIZE, path + " is a device, whose length is fixed; resize a copy in a file");
    }
    if (footerLength > 0) {
      throw new ImageException(
          Reason.FIXED_SIZE,
          "the footer of a fixed VHD gives its length; resize a raw copy, made by qemu-img convert"
              + " -f vpc -O raw");
    }
  }

  @Override
  public void resize(long size) throws IOException {
    requireWritable();
    requireResizable(size);
    file.setLength(size);
  }

  @Override
  public void change(Change change) throws IOException {
    if (!isAtItsPath()) {
      throw new ImageException(path + " was moved or deleted; copy out what you need");
    }
    try (Image writer = openWritable(path, sectorSize)) {
      change.applyTo(writer);
    }
  }

  @Override
  public void sync() throws IOException {
    if (writable) {
      channel.force(false);
    }
  }

  @Override
  public void requireNotReplaced() throws IOException {
    isAtItsPath();
  }

  @Override
  public void requireWritable() throws IOException {
    if (!isAtItsPath()) {
      Path self = Path.of("/proc/self/fd/" + Libc.number(file.getFD()));
      if ((int) Files.getAttribute(self, "unix:nlink") == 0) {
        throw new ImageException(path + " was deleted; copy out what you need before you unmount");
      }
    }
  }

  /** False once it was moved or deleted; throws where another file has taken its place. */
  private boolean isAtItsPath() throws IOException {
    try {
      if (Objects.equals(attributes(path).fileKey(), atOpen.fileKey())) {
        return true;
      }
    } catch (FileSystemException e) {
      return false;
    }
    throw new ImageException(path + " was replaced by another file; unmount, and mount it again");
  }

  private static BasicFileAttributes attributes(Path path) throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class);
  }

  @Override
  public void close() throws IOException {
    try (file) {
      if (claim != null) {
        claim.close();
        claim = null;
      }
    }
  }
}
