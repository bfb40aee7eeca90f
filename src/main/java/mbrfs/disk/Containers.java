package mbrfs.disk;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;

/** Recognises files that wrap a disk, which would be ruined if they were edited as raw. */
final class Containers {
  private static final int SECTOR = 512;
  private static final String VHD_MAGIC = "conectix";

  /** {@code remedy} has %s where the path goes. */
  private record Format(String name, int offset, String magic, String remedy) {}

  private static final List<Format> FORMATS =
      List.of(
          virtualDisk("qcow2", "qcow2", 0, "QFI\u00fb"),
          virtualDisk("QED", "qed", 0, "QED\0"),
          virtualDisk("VMDK", "vmdk", 0, "KDMV"),
          virtualDisk("VMDK", "vmdk", 0, "COWD"),
          virtualDisk("VMDK", "vmdk", 0, "# Disk DescriptorFile"),
          virtualDisk("dynamic VHD", "vpc", 0, VHD_MAGIC),
          virtualDisk("VHDX", "vhdx", 0, "vhdxfile"),
          virtualDisk("VDI", "vdi", 0x40, "\u007f\u0010\u00da\u00be"),
          compressed("gzip", "\u001f\u008b\b"),
          compressed("xz", "\u00fd7zXZ\0"),
          compressed("zstd", "(\u00b5/\u00fd"),
          compressed("bzip2", "BZh"),
          new Format("zip", 0, "PK\3\4", "unpack it: unzip %s"));

  private Containers() {}

  private static Format virtualDisk(String name, String driver, int offset, String magic) {
    String command = "qemu-img convert -f " + driver + " -O raw %s raw.img";
    return new Format(name, offset, magic, "convert it: " + command);
  }

  private static Format compressed(String program, String magic) {
    return new Format(program, 0, magic, "unpack it: " + program + " -dc %s > raw.img");
  }

  /** Throws where the file is a container, with the command that gets the disk out of it. */
  static void requireRaw(Path path, Disk file) throws IOException {
    String head = text(file.read(0, (int) Math.min(SECTOR, file.size())));
    for (Format format : FORMATS) {
      if (head.startsWith(format.magic(), format.offset()) && !isBootSector(head)) {
        throw new ImageException(
            path
                + " is a "
                + format.name()
                + " file, not a raw disk image; "
                + format.remedy().replace("%s", shellWord(path)));
      }
    }
  }

  /** The length of the footer that a fixed VHD has behind its raw disk, or 0. */
  static int footerLength(Disk file) throws IOException {
    if (file.size() < 2 * SECTOR) {
      return 0;
    }
    String footer = text(file.read(file.size() - SECTOR, SECTOR));
    boolean fixed = footer.startsWith("\0\0\0\2", 60);
    return footer.startsWith(VHD_MAGIC) && fixed ? SECTOR : 0;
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

  private static String shellWord(Path path) {
    String word = (path.toString().startsWith("-") ? "./" : "") + path;
    return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  private static String text(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }
}
