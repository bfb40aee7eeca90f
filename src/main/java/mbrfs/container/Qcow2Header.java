package mbrfs.container;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import mbrfs.disk.Disk;
import mbrfs.disk.Format;
import mbrfs.disk.ImageException;

/** Reads the header of a qcow2 file. */
final class Qcow2Header {
  static final long HAS_DATA_FILE = 4;

  private static final int MAGIC = 0x514649fb;
  private static final int VERSION_2_LENGTH = 72;
  private static final int MAX_NAME = 1023;
  private static final int BACKING_FORMAT = 0xe2792aca;
  private static final int DATA_FILE = 0x44415441;

  private Qcow2Header() {}

  static Header read(Path path, Disk file) throws IOException {
    ByteBuffer fields = Header.bytes(file, 0, 104);
    long nameOffset = fields.getLong(8);
    int nameLength = nameOffset == 0 ? 0 : fields.getInt(16);
    int clusterBits = fields.getInt(20);
    if (fields.getInt(0) != MAGIC
        || Integer.compareUnsigned(nameLength, MAX_NAME) > 0
        || clusterBits < 9
        || clusterBits > 21) {
      throw Header.damaged(path, "it has no valid qcow2 header");
    }
    if (fields.getInt(32) != 0) {
      throw encrypted(path);
    }
    boolean old = fields.getInt(4) < 3;
    long start = old ? VERSION_2_LENGTH : Integer.toUnsignedLong(fields.getInt(100));
    long end = nameOffset == 0 ? 1 << clusterBits : Math.min(nameOffset, 1 << clusterBits);
    Map<Integer, String> names = names(file, start, end);
    boolean hasDataFile = !old && (fields.getLong(72) & HAS_DATA_FILE) != 0;
    boolean hasSnapshots = fields.getInt(60) != 0;
    return new Header(
        Header.text(file, nameOffset, nameLength),
        names.getOrDefault(BACKING_FORMAT, ""),
        hasDataFile ? names.getOrDefault(DATA_FILE, "") : "",
        List.of(),
        true,
        !(old && hasSnapshots));
  }

  /** The header extensions that hold a name. */
  private static Map<Integer, String> names(Disk file, long start, long end) throws IOException {
    Map<Integer, String> names = new HashMap<>();
    for (long at = start; at < end; ) {
      ByteBuffer extension = Header.bytes(file, at, 8);
      int type = extension.getInt();
      long length = Integer.toUnsignedLong(extension.getInt());
      if (type == 0) {
        break;
      }
      if (type == BACKING_FORMAT || type == DATA_FILE) {
        names.put(type, Header.text(file, at + 8, (int) Math.min(length, end - at)));
      }
      at += 8 + (length + 7 & ~7);
    }
    return names;
  }

  private static ImageException encrypted(Path path) {
    String options =
        "driver=qcow2,encrypt.key-secret=key,file.filename=" + path.toString().replace(",", ",,");
    return new ImageException(
        (path + " is encrypted; put its passphrase, with no newline, in a file called key, and")
            + " convert it: qemu-img convert --object secret,id=key,file=key -O raw --image-opts "
            + (Format.shellWord(options) + " " + Format.unusedName("raw", "img")));
  }
}
