package mbrfs.container;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import mbrfs.container.Images.Use;
import mbrfs.disk.Containers;
import mbrfs.disk.Format;
import mbrfs.disk.Image;
import mbrfs.disk.ImageException;
import mbrfs.disk.ImageException.Reason;
import mbrfs.disk.OpenImage;

/** The disk in a qcow2, VMDK, VHD, VHDX or VDI file. Never interrupt a thread that uses one. */
final class VirtualDisk implements OpenImage {
  private static final int MAX_CLUSTER = 2 << 20;
  private static final int ZERO_CHUNK = 64 * 1024;

  private final Path name;
  private final Format format;
  private final int sectorSize;
  private final Image file;
  private final List<Image> parts = new ArrayList<>();
  private final Export export;
  private final Layer layer;
  private volatile boolean writable;

  private VirtualDisk(Path name, Format format, Image file, Images settings) throws IOException {
    this.name = name;
    this.format = format;
    this.sectorSize = settings.containedSectorSize();
    this.file = file;
    this.export =
        new Export(name, file, Driver.of(format).orElseThrow(), settings.allowOutsideFiles());
    this.layer = export.layer();
    this.writable = file.isWritable();
  }

  static OpenImage open(Path name, Format format, Use use, Images settings) throws IOException {
    if (!Program.isInstalled("qemu-nbd")) {
      throw new ImageException(
          (Containers.notRaw(name, format) + "; install qemu-utils, which has the qemu-nbd that")
              + (" opens it, or " + format.remedy(name)));
    }
    Image file = Image.openContainer(name, use != Use.READ);
    VirtualDisk disk = null;
    try {
      disk = new VirtualDisk(name, format, file, settings);
      disk.start(use);
      return disk;
    } catch (IOException e) {
      (disk == null ? file : disk).close();
      throw e;
    }
  }

  private void start(Use use) throws IOException {
    if (writable) {
      requireChangeable();
    }
    for (Path part : layer.parts()) {
      parts.add(Image.openContainer(part, false));
    }
    VirtualDisks.add(this);
    export.start(layer, use == Use.WRITE);
    if (size() < 512) {
      throw new ImageException(name + " holds an empty disk; give it a size with qemu-img resize");
    }
  }

  @Override
  public Path path() {
    return file.path();
  }

  @Override
  public boolean isWritable() {
    return writable;
  }

  @Override
  public List<Path> files() {
    return export.files();
  }

  @Override
  public long size() throws IOException {
    return export.size();
  }

  @Override
  public int sectorSize() {
    return sectorSize;
  }

  @Override
  public Instant modified() {
    Instant latest = file.modified();
    for (Image part : parts) {
      Instant time = part.modified();
      latest = time.isAfter(latest) ? time : latest;
    }
    return latest;
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    export.read(client -> client.read(offset, into));
  }

  @Override
  public long nextData(long offset) throws IOException {
    return nextData(offset, Math.max(offset, size()));
  }

  @Override
  public long nextData(long from, long to) throws IOException {
    return export.ask(client -> client.nextData(from, to));
  }

  @Override
  public long nextHole(long from, long to) throws IOException {
    return export.ask(client -> client.nextHole(from, to));
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    requireWritable();
    requireRange(offset, from.remaining());
    export.write(client -> client.write(offset, from));
  }

  @Override
  public void zero(long offset, long length) throws IOException {
    requireWritable();
    requireRange(offset, length);
    if (format == Format.QCOW2) {
      export.write(client -> client.zero(offset, length));
      return;
    }
    // The other formats would take space for the zeros.
    ByteBuffer zeros = ByteBuffer.allocate(ZERO_CHUNK);
    for (long done = 0; done < length; done += ZERO_CHUNK) {
      long at = offset + done;
      int count = (int) Math.min(ZERO_CHUNK, length - done);
      if (!ByteBuffer.wrap(read(at, count)).equals(zeros.limit(count))) {
        export.write(client -> client.zero(at, count));
      }
    }
  }

  @Override
  public void sync() throws IOException {
    export.flush();
  }

  @Override
  public void requireNotReplaced() throws IOException {
    file.requireNotReplaced();
    for (Image part : parts) {
      part.requireNotReplaced();
    }
  }

  @Override
  public void requireWritable() throws IOException {
    if (!writable) {
      throw new ImageException(Reason.NOT_WRITABLE, name + " is open read-only; open it to write");
    }
    file.requireWritable();
    for (Image part : parts) {
      part.requireWritable();
    }
  }

  @Override
  public void requireChangeable() throws ImageException {
    if (!layer.isWritable()) {
      throw new ImageException(
          Reason.NOT_WRITABLE,
          name + " is a streamOptimized VMDK, which cannot be written; " + format.remedy(name));
    }
  }

  @Override
  public void requireResizable(long size) throws IOException {
    if (!layer.isResizable()) {
      String kind = format == Format.QCOW2 ? "an old qcow2 file with snapshots" : format.title();
      throw new ImageException(
          Reason.FIXED_SIZE,
          name + " is " + kind + ", which cannot be resized; " + format.remedy(name));
    }
    if (size < 512 || size % 512 != 0) {
      throw new ImageException(
          Reason.FIXED_SIZE, "a qcow2 file holds only whole sectors; give a multiple of 512 bytes");
    }
  }

  @Override
  public void resize(long size) throws IOException {
    requireWritable();
    requireResizable(size);
    long old = size();
    export.resize(size);
    if (size > old) {
      // The last cluster still has what an earlier shrinking cut off.
      zero(old, Math.min(size - old, Math.floorMod(-old, MAX_CLUSTER)));
    }
  }

  @Override
  public void change(Change change) throws IOException {
    if (writable) {
      change.applyTo(this);
      return;
    }
    requireChangeable();
    // Throws if the file was moved, while the running qemu-nbd can still read it.
    export.layer();
    Image lock = Image.openContainer(path(), true);
    Closeable back = this::endChange;
    try (lock;
        back) {
      export.switchTo(true);
      writable = true;
      change.applyTo(this);
    }
  }

  private void endChange() throws IOException {
    writable = false;
    export.switchTo(false);
  }

  @Override
  public void close() throws IOException {
    try (file) {
      export.close();
    } finally {
      VirtualDisks.remove(this);
      for (Image part : parts) {
        part.close();
      }
    }
  }
}
