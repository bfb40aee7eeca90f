package mbrfs.container;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import mbrfs.disk.Disk;
import mbrfs.disk.ImageException;

/**
 * Refuses a virtual disk's file that was cut short, since QEMU would give zeros for what is gone.
 * Only the start of a cluster must be there, as the last one may rightly be incomplete.
 */
final class Wholeness {
  private static final long QCOW2_OFFSET = 0x00fffffffffffe00L;
  private static final long QCOW2_ZERO = 1;
  private static final long QCOW2_COMPRESSED = 1L << 62;
  private static final long QCOW2_SUBCLUSTERS = 16;
  private static final int VMDK_MAX_TABLE = 512;
  private static final int VDI_BLOCK = 1 << 20;

  /** QEMU refuses a larger directory of tables. */
  private static final int MAX_DIRECTORY = 32 << 20;

  private final Path path;
  private final Disk file;
  private long needed;
  private long neededOfDataFile;
  private long tableBytes;

  private Wholeness(Path path, Disk file) {
    this.path = path;
    this.file = file;
  }

  /** For a file that {@link Header#read} has taken. Returns the least length of its data file. */
  static long require(Path path, Driver driver, Disk file) throws IOException {
    Wholeness survey = new Wholeness(path, file);
    switch (driver) {
      case QCOW2 -> survey.qcow2();
      case VMDK -> survey.vmdk();
      case VDI -> survey.vdi();
      case VPC -> survey.vhd();
      // QEMU notices for itself, and a raw backing file may have any length.
      case VHDX, RAW -> {}
    }
    // Last, since another program may be making the file longer.
    requireLength(path, file, survey.needed);
    return survey.neededOfDataFile;
  }

  static void requireLength(Path path, Disk file, long needed) throws IOException {
    if (file.size() < needed) {
      throw new ImageException(
          (path + " is cut short: it has " + file.size() + " bytes, and needs at least " + needed)
              + "; copy it again, or save what is left with qemu-img convert");
    }
  }

  private void qcow2() throws IOException {
    ByteBuffer fields = Header.bytes(file, 0, 80);
    long features = fields.getInt(4) < 3 ? 0 : fields.getLong(72);
    boolean subclusters = (features & QCOW2_SUBCLUSTERS) != 0;
    long end = 0;
    ByteBuffer directory = table(fields.getLong(40), unsigned(fields, 36) * 8);
    while (directory.hasRemaining()) {
      long start = directory.getLong() & QCOW2_OFFSET;
      if (start != 0) {
        ByteBuffer clusters = table(start, 1L << fields.getInt(20));
        while (clusters.hasRemaining()) {
          long entry = clusters.getLong();
          boolean used = subclusters ? (int) clusters.getLong() != 0 : (entry & QCOW2_ZERO) == 0;
          // A compressed cluster that is gone fails when it is read.
          if (used && entry != 0 && (entry & QCOW2_COMPRESSED) == 0) {
            end = Math.max(end, (entry & QCOW2_OFFSET) + 1);
          }
        }
      }
    }
    if ((features & Qcow2Header.HAS_DATA_FILE) == 0) {
      need(end);
    } else {
      neededOfDataFile = end;
    }
  }

  private void vmdk() throws IOException {
    ByteBuffer fields = Header.bytes(file, 0, 80).order(ByteOrder.LITTLE_ENDIAN);
    long capacity = fields.getLong(12);
    long perTable = unsigned(fields, 44);
    long covered = fields.getLong(20) * perTable;
    boolean compressed = fields.getShort(77) != 0;
    if (!Header.text(file, 0, 4).equals("KDMV") || compressed) {
      return;
    }
    if (capacity <= 0 || covered <= 0 || perTable > VMDK_MAX_TABLE) {
      throw Header.damaged(path, "it has no valid VMDK header");
    }
    long tables = Math.min((capacity - 1) / covered + 1, MAX_DIRECTORY);
    ByteBuffer directory = table(fields.getLong(56) * 512, tables * 4).order(fields.order());
    for (int at = 0; at < directory.limit(); at += 4) {
      // In both tables, 0 and 1 stand for no place.
      if (unsigned(directory, at) > 1) {
        ByteBuffer grains =
            table(unsigned(directory, at) * 512, perTable * 4).order(fields.order());
        for (int grain = 0; grain < grains.limit(); grain += 4) {
          need(unsigned(grains, grain) * 512 + 1);
        }
      }
    }
  }

  private void vdi() throws IOException {
    ByteBuffer fields = Header.bytes(file, 0, 512).order(ByteOrder.LITTLE_ENDIAN);
    // Unlike clusters, its blocks are always written whole.
    need(unsigned(fields, 0x158) + unsigned(fields, 0x184) * VDI_BLOCK);
  }

  private void vhd() throws IOException {
    if (!Header.text(file, 0, 8).equals("conectix")) {
      return;
    }
    ByteBuffer fields = table(Header.bytes(file, 0, 24).getLong(16), 36);
    long block = unsigned(fields, 32);
    long bitmap = (block / 512 / 8 + 511) / 512 * 512;
    ByteBuffer blocks = table(fields.getLong(16), unsigned(fields, 28) * 4);
    for (int at = 0; at < blocks.limit(); at += 4) {
      if (blocks.getInt(at) != -1) {
        need(unsigned(blocks, at) * 512 + bitmap + block);
      }
    }
  }

  private ByteBuffer table(long offset, long length) throws IOException {
    if (offset < 0 || offset > QCOW2_OFFSET || length > MAX_DIRECTORY) {
      throw Header.damaged(path, "one of its tables is out of range");
    }
    if (length > 0) {
      requireLength(path, file, offset + length);
    }
    // Bounds the work on a file that names one table many times.
    tableBytes += length;
    if (tableBytes > file.size()) {
      throw Header.damaged(path, "its tables overlap");
    }
    return Header.bytes(file, offset, (int) length);
  }

  private void need(long length) {
    needed = Math.max(needed, length);
  }

  private static long unsigned(ByteBuffer bytes, int at) {
    return Integer.toUnsignedLong(bytes.getInt(at));
  }
}
