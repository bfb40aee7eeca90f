package mbrfs.scan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import mbrfs.codec.GptHeader;
import mbrfs.disk.Stretches;
import mbrfs.fs.LuksMarks;

/**
 * Reads every sector of a range. Asking {@code FileSystem} about each would take far longer than
 * reading it, so only those with a magic number are examined.
 */
final class Sweep {
  private static final int UNIT = 512;
  private static final int CHUNK = 1 << 20;

  /** A magic number, {@code offset} bytes into what it marks. */
  private static final class Mark {
    final int offset;
    final byte[] magic;

    Mark(int offset, String magic) {
      this.offset = offset;
      this.magic = magic.getBytes(ISO_8859_1);
    }

    boolean isIn(byte[] chunk, int sector) {
      int at = sector + offset % UNIT;
      return chunk[at] == magic[0]
          && Arrays.equals(chunk, at, at + magic.length, magic, 0, magic.length);
    }
  }

  /** For {@link Traces#trySector}: boot sectors and EBRs, ext superblocks, and GPT headers. */
  private static final List<Mark> SECTORS =
      List.of(
          new Mark(510, "U\u00aa"),
          new Mark(0x38, "S\u00ef"),
          new Mark(0, GptHeader.MAGIC),
          new Mark(0, LuksMarks.SECOND_MAGIC));

  /** A format that has no line here is still found at the usual starts. */
  private static final List<Mark> STARTS =
      List.of(
          new Mark(0, LuksMarks.MAGIC),
          new Mark(0, "XFSB"),
          new Mark(0, "hsqs"),
          new Mark(0, "E=\u00cd("), // cramfs
          new Mark(3, "-FVE-FS-"), // BitLocker
          new Mark(32, "NXSB"), // APFS
          new Mark(0x218, "LVM2 001"),
          new Mark(0x400, "\u0010 \u00f5\u00f2"), // f2fs
          new Mark(0x400, "\u00e2\u00e1\u00f5\u00e0"), // erofs
          new Mark(0x400, "H+\0\4"), // HFS+
          new Mark(0x400, "HX\0\5"),
          new Mark(0x400, "BD"), // HFS
          new Mark(0xff6, "SWAPSPACE2"),
          new Mark(0x1000, "\u00fcN+\u00a9"), // md RAID 1.2
          new Mark(0x8000, "JFS1"),
          new Mark(0x8001, "CD001"),
          new Mark(0x8001, "BEA01"), // UDF
          new Mark(0x10034, "ReIsEr"),
          new Mark(0x10040, "_BHRfS_M"));

  private final TolerantDisk disk;
  private final Traces traces;
  private final Stretches done = new Stretches();
  private final byte[] chunk = new byte[CHUNK];

  Sweep(TolerantDisk disk, Traces traces) {
    this.disk = disk;
    this.traces = traces;
  }

  /** The range is in bytes, and may reach beyond the disk. Nothing is read twice. */
  void over(long from, long to, LongConsumer progress) throws IOException {
    long first = down(Math.max(0, from));
    long end = down(Math.min(to, disk.size()));
    if (first >= end) {
      return;
    }
    for (Stretches.Stretch part : done.missing(first, end)) {
      long at = down(disk.nextData(part.from()));
      while (at < part.to()) {
        int length = (int) Math.min(CHUNK, part.to() - at);
        examine(at, length);
        progress.accept(at + length);
        at = down(disk.nextData(at + length));
      }
    }
    done.add(first, end);
  }

  private long down(long offset) {
    return offset - offset % disk.sectorSize();
  }

  private void examine(long offset, int length) throws IOException {
    disk.fill(offset, chunk, length);
    for (int at = 0; at < length; at += UNIT) {
      for (int i = 0; i < SECTORS.size(); i++) {
        if (SECTORS.get(i).isIn(chunk, at)) {
          traces.trySector(offset + at);
        }
      }
      for (int i = 0; i < STARTS.size(); i++) {
        Mark mark = STARTS.get(i);
        if (mark.isIn(chunk, at)) {
          traces.tryStart(offset + at - (mark.offset - mark.offset % UNIT));
        }
      }
    }
  }
}
