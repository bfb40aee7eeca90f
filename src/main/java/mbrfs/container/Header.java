package mbrfs.container;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import mbrfs.disk.Disk;
import mbrfs.disk.ImageException;

/**
 * What we must know of a virtual disk's file before QEMU sees it. A text is empty where the file
 * has none, and holds one character for each byte.
 *
 * @param backing the file that has what this one lacks
 * @param dataFile where a qcow2 file keeps its clusters, if not in itself
 * @param isWritable false for a subformat that QEMU only reads
 */
record Header(
    String backing,
    String backingFormat,
    String dataFile,
    List<Extent> extents,
    boolean isWritable,
    boolean isResizable) {
  /**
   * A file with a stretch of a VMDK. A sparse one has a header of its own.
   *
   * @param end where the stretch ends in a file that is not sparse
   */
  record Extent(String name, boolean isSparse, long end) {}

  static final Header PLAIN = new Header("", "", "", List.of(), true, false);

  private static final int VHD_DIFFERENCING = 4;

  static Header read(Path path, Driver driver, Disk file) throws IOException {
    return switch (driver) {
      case QCOW2 -> Qcow2Header.read(path, file);
      case VMDK -> VmdkHeader.read(path, file);
      case VPC -> readVhd(path, file);
      // QEMU refuses a VHDX or VDI that has a parent.
      case RAW, VHDX, VDI -> PLAIN;
    };
  }

  /** QEMU would ignore the parent, and show zeros for all that is in it. */
  private static Header readVhd(Path path, Disk file) throws IOException {
    if (text(file, 0, 8).equals("conectix") && bytes(file, 60, 4).getInt() == VHD_DIFFERENCING) {
      throw new ImageException(
          path
              + " is a differencing VHD, which QEMU cannot read; merge it with its parent in the"
              + " program that made it");
    }
    return PLAIN;
  }

  /** Zeros stand for what lies past the end, as they do for QEMU. */
  static ByteBuffer bytes(Disk file, long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    if (offset >= 0 && offset < file.size()) {
      file.read(offset, ByteBuffer.wrap(bytes, 0, (int) Math.min(length, file.size() - offset)));
    }
    return ByteBuffer.wrap(bytes);
  }

  /** Up to the first zero byte. */
  static String text(Disk file, long offset, int length) throws IOException {
    String text = new String(bytes(file, offset, length).array(), StandardCharsets.ISO_8859_1);
    int end = text.indexOf(0);
    return end < 0 ? text : text.substring(0, end);
  }

  static ImageException damaged(Path path, String how) {
    return new ImageException(path + " is damaged: " + how + "; check that the copy is whole");
  }
}
