package mbrfs.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Recognises files that wrap a disk, which would be ruined if they were edited as raw. */
public final class Containers {
  private static final int SECTOR = 512;
  private static final String VHD_MAGIC = "conectix";
  private static final int ZIP_END = 22;
  private static final int ZSTD_FRAME = 0xfd2fb528;
  private static final int SKIPPABLE_FRAME = 0x184d2a50;
  private static final int MAX_SKIPPED_FRAMES = 64;

  private record Magic(Format format, int offset, String bytes) {}

  private static final List<Magic> MAGICS =
      List.of(
          new Magic(Format.QCOW, 0, "QFI\u00fb\0\0\0\1"),
          new Magic(Format.QCOW2, 0, "QFI\u00fb"),
          new Magic(Format.QED, 0, "QED\0"),
          new Magic(Format.VMDK, 0, "KDMV"),
          new Magic(Format.VMDK, 0, "COWD"),
          new Magic(Format.VMDK, 0, "# Disk DescriptorFile"),
          new Magic(Format.VHD, 0, VHD_MAGIC),
          new Magic(Format.VHDX, 0, "vhdxfile"),
          new Magic(Format.VDI, 0x40, "\u007f\u0010\u00da\u00be"),
          new Magic(Format.PARALLELS, 0, "WithoutFreeSpace\2\0\0\0"),
          new Magic(Format.PARALLELS, 0, "WithouFreSpacExt\2\0\0\0"),
          new Magic(Format.ANDROID_SPARSE, 0, ":\u00ff&\u00ed\1\0"),
          new Magic(Format.E01, 0, "EVF\t\r\n\u00ff\0"),
          new Magic(Format.EX01, 0, "EVF2\r\n\u0081\0"),
          new Magic(Format.GZIP, 0, "\u001f\u008b\b"),
          new Magic(Format.XZ, 0, "\u00fd7zXZ\0"),
          new Magic(Format.BZIP2, 0, "BZh"),
          new Magic(Format.LZ4, 0, "\4\"M\u0018"),
          new Magic(Format.LZ4, 0, "\2!L\u0018"),
          // The usual settings, and a dictionary that is a multiple of 64 KiB.
          new Magic(Format.LZMA, 0, "]\0\0"),
          new Magic(Format.LZIP, 0, "LZIP\1"),
          new Magic(Format.SPLIT_ZIP, 0, "PK\7\bPK\3\4"),
          new Magic(Format.ZIP, 0, "PK\3\4"),
          new Magic(Format.SEVEN_ZIP, 0, "7z\u00bc\u00af'\u001c"),
          new Magic(Format.RAR, 0, "Rar!\u001a\7"));

  private Containers() {}

  /** Throws where the file is a container, with the command that gets the disk out of it. */
  static void requireRaw(Path path, Disk file) throws IOException {
    Optional<Format> format = formatOf(file);
    if (format.isPresent()) {
      throw new ImageException(notRaw(path, format.get()) + "; " + format.get().remedy(path));
    }
  }

  /** The cause, for a refusal. */
  public static String notRaw(Path path, Format format) {
    return path + " is " + format.title() + ", not a raw disk image";
  }

  /** Empty for a raw disk. */
  public static Optional<Format> formatOf(Disk file) throws IOException {
    // First, since these begin with their data, which may be a boot sector or have any magic.
    if (footerLength(file) > 0) {
      return Optional.empty();
    }
    if (isDmg(file)) {
      return Optional.of(Format.DMG);
    }
    return endsSplitZip(file) ? Optional.of(Format.SPLIT_ZIP) : formatByStart(file);
  }

  /** The same without a look at the end, which few formats need. */
  public static Optional<Format> formatByStart(Disk file) throws IOException {
    String head = text(file.read(0, (int) Math.min(SECTOR, file.size())));
    if (isBootSector(head)) {
      return Optional.empty();
    }
    // Before the magic numbers, since a tar file begins with a name.
    if (isTar(head)) {
      return Optional.of(Format.TAR);
    }
    for (Magic magic : MAGICS) {
      if (head.startsWith(magic.bytes(), magic.offset())) {
        return Optional.of(magic.format());
      }
    }
    if (head.contains("\ncreateType=\"") && ("\n" + head).contains("\nversion=")) {
      return Optional.of(Format.VMDK);
    }
    return isZstd(file) ? Optional.of(Format.ZSTD) : Optional.empty();
  }

  /** The length of the footer that a fixed VHD has behind its raw disk, or 0. */
  public static int footerLength(Disk file) throws IOException {
    if (file.size() < 2 * SECTOR) {
      return 0;
    }
    long end = file.size() - SECTOR;
    byte[] footer = file.read(end, SECTOR);
    ByteBuffer fields = ByteBuffer.wrap(footer);
    // One for a disk of another size belongs to a VHD in the last partition.
    boolean fixed = fields.getInt(60) == 2 && fields.getLong(48) == end;
    return fixed && text(footer).startsWith(VHD_MAGIC) ? SECTOR : 0;
  }

  /** Boot code may begin with any bytes, those of a magic number too. */
  private static boolean isBootSector(String head) {
    if (!head.startsWith("U\u00aa", 510)) {
      return false;
    }
    for (int flag = 446; flag < 510; flag += 16) {
      if ((head.charAt(flag) & 0x7f) != 0) {
        return false;
      }
    }
    return true;
  }

  private static boolean isTar(String head) {
    // The oldest kind has no magic number, so only the checksum tells.
    if (head.length() < SECTOR) {
      return false;
    }
    int sum = (head.substring(0, 148) + " ".repeat(8) + head.substring(156)).chars().sum();
    return head.substring(148, 156).matches("[ 0]*" + Integer.toOctalString(sum) + "[ \0]*");
  }

  /** Its last record has the number of the part. */
  private static boolean endsSplitZip(Disk file) throws IOException {
    String end = file.size() < ZIP_END ? "" : text(file.read(file.size() - ZIP_END, ZIP_END));
    return end.startsWith("PK\5\6")
        && end.endsWith("\0\0")
        && !end.startsWith("\0\0", 4)
        && !end.startsWith("\u00ff\u00ff", 4);
  }

  /** pzstd puts a skippable frame first. */
  private static boolean isZstd(Disk file) throws IOException {
    long at = 0;
    for (int frames = 0; frames <= MAX_SKIPPED_FRAMES && file.contains(at, 8); frames++) {
      ByteBuffer frame = ByteBuffer.wrap(file.read(at, 8)).order(ByteOrder.LITTLE_ENDIAN);
      if ((frame.getInt(0) & ~0xf) != SKIPPABLE_FRAME) {
        return frame.getInt(0) == ZSTD_FRAME;
      }
      at += 8 + Integer.toUnsignedLong(frame.getInt(4));
    }
    return false;
  }

  /** The trailer of a DMG in a disk's last partition has offsets that do not fit the whole disk. */
  private static boolean isDmg(Disk file) throws IOException {
    long end = file.size() - SECTOR;
    if (end <= 0) {
      return false;
    }
    byte[] trailer = file.read(end, SECTOR);
    if (!text(trailer).startsWith("koly\0\0\0\4\0\0\2\0")) {
      return false;
    }
    ByteBuffer fields = ByteBuffer.wrap(trailer);
    long plist = fields.getLong(216);
    boolean endsInResourceFork = fields.getLong(40) + fields.getLong(48) == end;
    return endsInResourceFork
        || plist > 0 && file.contains(plist, 5) && text(file.read(plist, 5)).equals("<?xml");
  }

  private static String text(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }
}
