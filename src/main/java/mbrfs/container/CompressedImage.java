package mbrfs.container;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import mbrfs.container.Images.Use;
import mbrfs.disk.Containers;
import mbrfs.disk.Format;
import mbrfs.disk.Image;
import mbrfs.disk.ImageException;
import mbrfs.disk.OpenImage;
import mbrfs.disk.Stamps;

/** The disk in an xz, gzip, zstd or zip file, which can only be read. */
record CompressedImage(
    Packed packed, Image file, Stamps atOpen, Contents contents, long size, int sectorSize)
    implements OpenImage {
  static final Set<Format> FORMATS = Set.of(Format.XZ, Format.GZIP, Format.ZSTD, Format.ZIP);

  /** Raw disks are nearly always a multiple of this, and those with a trailer hardly ever. */
  private static final int ROUND_SIZE = 64 * 1024;

  static OpenImage open(Path name, Format format, Use use, Images settings) throws IOException {
    String entry = format == Format.ZIP ? ZipArchive.imageIn(name) : "";
    Packed packed = new Packed(name, format, entry, settings.meters());
    if (use != Use.READ) {
      throw packed.readOnly("to change it, mount it with --overlay, or ");
    }
    Image file = Image.openContainer(name, false);
    Contents contents = null;
    try {
      Stamps atOpen = new Stamps(List.of(file.path()));
      contents = contents(packed, file);
      long size = diskSize(packed, contents);
      return new CompressedImage(
          packed, file, atOpen, contents, size, settings.containedSectorSize());
    } catch (IOException e) {
      try (file) {
        if (contents != null) {
          contents.close();
        }
      }
      throw packed.explain(e);
    }
  }

  private static Contents contents(Packed packed, Image file) throws IOException {
    return switch (packed.format()) {
      case XZ -> XzBlocks.open(packed, file);
      case ZIP -> ZipArchive.open(packed);
      default -> {
        try (InputStream stream =
            packed.format() == Format.GZIP
                ? new GzipStream(packed, file)
                : new ZstdStream(packed)) {
          yield SparseCopy.of(packed, stream, Meter.UNKNOWN);
        }
      }
    };
  }

  private static long diskSize(Packed packed, Contents contents) throws IOException {
    // A look at the end may cost a block of an xz file that nothing else needs.
    boolean skipEnd = contents instanceof XzBlocks && contents.size() % ROUND_SIZE == 0;
    packed.requireRaw(skipEnd ? Containers.formatByStart(contents) : Containers.formatOf(contents));
    if (contents.size() < 512) {
      throw new ImageException(
          (packed.name() + " holds " + contents.size() + " bytes, less than one 512-byte sector;")
              + " name a disk image");
    }
    return contents.size() - (skipEnd ? 0 : Containers.footerLength(contents));
  }

  @Override
  public Path path() {
    return file.path();
  }

  @Override
  public boolean isWritable() {
    return false;
  }

  @Override
  public Instant modified() {
    return file.modified();
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    if (!(contents instanceof SparseCopy)) {
      requireUnchanged();
    }
    contents.read(offset, into);
  }

  @Override
  public long nextData(long offset) throws IOException {
    return Math.max(offset, Math.min(size, contents.nextData(offset)));
  }

  @Override
  public long nextHole(long from, long to) throws IOException {
    long next = contents.nextHole(from, to);
    return next < size ? next : to;
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    requireChangeable();
  }

  @Override
  public void sync() {
    // Nothing was written.
  }

  @Override
  public void requireNotReplaced() throws IOException {
    file.requireNotReplaced();
    requireUnchanged();
  }

  private void requireUnchanged() throws IOException {
    if (atOpen.showWrite()) {
      throw new ImageException(packed.name() + " was written meanwhile; open or mount it again");
    }
  }

  @Override
  public void requireWritable() throws IOException {
    requireChangeable();
  }

  @Override
  public void requireResizable(long length) throws IOException {
    throw new ImageException(
        ImageException.Reason.FIXED_SIZE,
        packed.name() + " is compressed; to resize it, unpack it: " + packed.command());
  }

  @Override
  public void change(Change change) throws IOException {
    requireChangeable();
  }

  @Override
  public void requireChangeable() throws ImageException {
    throw packed.readOnly("to change it, ");
  }

  @Override
  public void close() throws IOException {
    try (file) {
      contents.close();
    }
  }
}
