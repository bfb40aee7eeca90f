package mbrfs.container;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import mbrfs.disk.Format;
import mbrfs.disk.ImageException;

/** Finds the one image in a zip file, and gets at its bytes. */
final class ZipArchive {
  private static final int MAX_NAMES_SHOWN = 8;
  private static final int CHUNK = 256 * 1024;
  private static final Pattern MAC_METADATA = Pattern.compile("(?s)(.*/)?(\\._[^/]*|\\.DS_Store)");
  private static final Pattern COMPANION =
      Pattern.compile(
          "(?is)(.*/)?(readme|licen[cs]e|copying|changelog|[^/]*sums?)"
              + "|.*\\.(txt|md|pdf|html?|json|xml|bmap|asc|sig|md5|sha\\d*)");
  private static final Pattern IMAGE =
      Pattern.compile(
          "(?is).*\\.(img|ima|raw|dd|iso|hdd|wic|sdcard|simg|qcow2|vmdk|vhdx?|vdi|dmg|e01)"
              + "(\\.(gz|xz|zst|bz2))?");

  private ZipArchive() {}

  /** The name of the only entry that can be the image. */
  static String imageIn(Path name) throws IOException {
    try (ZipFile zip = read(name)) {
      List<? extends ZipEntry> possible = zip.stream().filter(ZipArchive::mayBeImage).toList();
      List<ZipEntry> likely = new ArrayList<>();
      for (ZipEntry entry : possible) {
        // A single sector is more likely the saved MBR of another entry.
        if (entry.getSize() > 512
            && (IMAGE.matcher(entry.getName()).matches() || hasBootSignature(zip, entry))) {
          likely.add(entry);
        }
      }
      // Loaders are called .img too, but the disk is never smaller than what lies beside it.
      boolean decides = largest(likely) == largest(possible);
      List<String> images = (decides ? likely : possible).stream().map(ZipEntry::getName).toList();
      if (images.size() == 1) {
        return images.get(0);
      }
      throw new ImageException(name + " holds " + list(images) + "; " + Format.ZIP.remedy(name));
    } catch (ZipException | EOFException e) {
      throw new ImageException(
          (name + " is damaged, encrypted or packed by an unusual method (" + e.getMessage() + ");")
              + (" copy it again, or " + Format.ZIP.remedy(name)));
    }
  }

  private static long largest(List<? extends ZipEntry> entries) {
    return entries.stream().mapToLong(ZipEntry::getSize).max().orElse(0);
  }

  private static String list(List<String> images) {
    if (images.isEmpty()) {
      return "no disk image";
    }
    String shown = String.join(", ", images.subList(0, Math.min(images.size(), MAX_NAMES_SHOWN)));
    return "several images (" + shown + (images.size() > MAX_NAMES_SHOWN ? ", ...)" : ")");
  }

  private static boolean mayBeImage(ZipEntry entry) {
    return entry.getSize() >= 512
        && !MAC_METADATA.matcher(entry.getName()).matches()
        && !COMPANION.matcher(entry.getName()).matches();
  }

  private static boolean hasBootSignature(ZipFile zip, ZipEntry entry) throws IOException {
    try (InputStream stream = zip.getInputStream(entry)) {
      stream.skipNBytes(510);
      return stream.read() == 0x55 && stream.read() == 0xaa;
    }
  }

  private static ZipFile read(Path name) throws IOException {
    try {
      return new ZipFile(name.toFile());
    } catch (ZipException e) {
      // Names that are not marked as UTF-8 may be either.
      return new ZipFile(name.toFile(), Charset.forName("IBM437"));
    }
  }

  /** ZipFile checks no CRC, so even a stored entry is read through once. */
  static Contents open(Packed packed) throws IOException {
    ZipFile zip = read(packed.name());
    Contents contents = null;
    try {
      ZipEntry entry = zip.getEntry(packed.entry());
      CheckedInputStream stream = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
      boolean stored = entry.getMethod() == ZipEntry.STORED;
      contents = stored ? new Stored(zip, entry) : SparseCopy.of(packed, stream, entry.getSize());
      long length = stored ? drain(packed, stream, entry.getSize()) : contents.size();
      if (length != entry.getSize() || stream.getChecksum().getValue() != entry.getCrc()) {
        throw new ZipException("its checksum is wrong");
      }
      if (!stored) {
        zip.close();
      }
      return contents;
    } catch (IOException e) {
      try (zip) {
        if (contents != null) {
          contents.close();
        }
      }
      throw e;
    }
  }

  private static long drain(Packed packed, InputStream stream, long total) throws IOException {
    byte[] chunk = new byte[CHUNK];
    long done = 0;
    try (Meter meter = packed.meter("checking", total)) {
      for (int count = stream.read(chunk); count >= 0; count = stream.read(chunk)) {
        done += count;
        meter.reached(done);
      }
    }
    return done;
  }

  /** Read in place: the stream of a stored entry skips without reading. */
  private record Stored(ZipFile zip, ZipEntry entry) implements Contents {
    @Override
    public long size() {
      return entry.getSize();
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
      byte[] chunk = new byte[Math.min(into.remaining(), CHUNK)];
      try (InputStream stream = zip.getInputStream(entry)) {
        stream.skipNBytes(offset);
        while (into.hasRemaining()) {
          int count = stream.read(chunk, 0, Math.min(into.remaining(), chunk.length));
          if (count < 0) {
            throw new EOFException(zip.getName() + " was shortened");
          }
          into.put(chunk, 0, count);
        }
      }
    }

    @Override
    public void close() throws IOException {
      zip.close();
    }
  }
}
