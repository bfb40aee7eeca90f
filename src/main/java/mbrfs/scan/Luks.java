package mbrfs.scan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static mbrfs.check.VolumeStart.peek;
import static mbrfs.fs.LuksMarks.MAGIC;
import static mbrfs.fs.LuksMarks.SECOND_HEADERS;
import static mbrfs.fs.LuksMarks.SECOND_MAGIC;

import java.io.IOException;
import java.util.regex.Pattern;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;

/** What the two headers of LUKS2 say of where the volume lies. */
final class Luks {
  private static final int JSON = 4096;
  private static final int MAX_JSON = 4 << 20;
  private static final int USUAL_SECTOR = 512;
  private static final Pattern SECTOR_SIZE =
      Pattern.compile("\"sector_size\"\\s*:\\s*(512|1024|2048|4096)\\b");

  private Luks() {}

  /** How many bytes behind the volume's start this second header lies, or 0 if it is none. */
  static long distance(Bytes header) {
    long offset = Long.reverseBytes(header.u64(256));
    return header.has(0, SECOND_MAGIC + "\0\2") && SECOND_HEADERS.contains(offset) ? offset : 0;
  }

  /** The first header, as far as the second tells it. */
  static byte[] asFirst(Bytes second) {
    byte[] header = second.toArray();
    System.arraycopy(MAGIC.getBytes(ISO_8859_1), 0, header, 0, MAGIC.length());
    return header;
  }

  /** The bytes that it encrypts as one. cryptsetup opens only a whole number of these. */
  static int sectorSize(Disk disk, long start) throws IOException {
    if (peek(disk, start).has(0, MAGIC + "\0\1")) {
      return USUAL_SECTOR;
    }
    int size = sectorSizeIn(disk, start);
    for (long offset : SECOND_HEADERS) {
      if (distance(peek(disk, start + offset)) == offset) {
        size = Math.max(size, sectorSizeIn(disk, start + offset));
      }
    }
    return size;
  }

  /** The largest, since a volume that is being encrypted anew has several segments. */
  private static int sectorSizeIn(Disk disk, long header) throws IOException {
    StringBuilder json = new StringBuilder();
    String piece;
    do {
      piece = new String(peek(disk, header + JSON + json.length()).toArray(), ISO_8859_1);
      json.append(piece);
    } while (piece.indexOf('\0') < 0 && json.length() < MAX_JSON);
    return SECTOR_SIZE
        .matcher(json)
        .results()
        .mapToInt(match -> Integer.parseInt(match.group(1)))
        .max()
        .orElse(USUAL_SECTOR);
  }
}
