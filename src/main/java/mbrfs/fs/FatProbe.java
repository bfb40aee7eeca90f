package mbrfs.fs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Names;
import mbrfs.fs.FileSystem.Family;
import mbrfs.fs.Signature.Magic;

/** FAT12, FAT16 and FAT32. Unlike {@code fs.fat}, it takes what it can from a damaged one. */
final class FatProbe {
  private static final int ENTRY_BYTES = 32;
  private static final int MAX_ENTRIES = 1 << 16;
  private static final int DELETED = 0xe5;
  private static final int LABEL_BYTES = 11;

  private final Window range;
  private final FatGeometry geometry;
  private final boolean wide;

  private FatProbe(Window range, FatGeometry geometry) {
    this.range = range;
    this.geometry = geometry;
    this.wide = geometry.writtenBits() == 32;
  }

  static Signature of(Window range, Bpb bpb) throws IOException {
    FatProbe probe = new FatProbe(range, FatGeometry.of(bpb, range));
    int extension = probe.wide ? 66 : 38;
    boolean hasSerial = probe.wide || (range.u8(extension) & ~1) == 0x28;
    String uuid = hasSerial ? WindowsProbes.serial(range.u32(extension + 1)) : "";
    String name = bpb.family().name().toLowerCase(Locale.ROOT);
    List<Magic> magics = new ArrayList<>(List.of(new Magic(0, 1)));
    if (range.has(extension + 16, "FAT") || range.has(extension + 16, "MS")) {
      magics.add(new Magic(extension + 16, 8));
    }
    if (range.u16(510) == 0xaa55) {
      magics.add(new Magic(510, 2));
    }
    FileSystem volume = new FileSystem(name, Family.FAT, probe.label(), uuid, Optional.of(bpb));
    return Signature.of(volume, magics)
        .sized(probe.geometry.totalBytes())
        .intactIf(probe::hasTable)
        .sparing(probe::isSpare);
  }

  /** Windows renames a volume in the root folder only, so the boot sector's label may be old. */
  private String label() throws IOException {
    long cluster = range.u32(44);
    long at = wide ? offsetOf(cluster) : geometry.root();
    long end = wide ? at + geometry.clusterBytes() : geometry.data();
    for (int count = 0; count < MAX_ENTRIES && at >= 0 && at < end; count++) {
      byte[] entry = range.array(at, ENTRY_BYTES);
      if (entry[0] == 0) {
        break;
      }
      if (isLabel(entry)) {
        entry[0] = entry[0] == 5 ? (byte) DELETED : entry[0];
        return Window.label(Names.decode(entry, 0, LABEL_BYTES));
      }
      at += ENTRY_BYTES;
      if (wide && at == end) {
        cluster = entry(cluster);
        at = offsetOf(cluster);
        end = at + geometry.clusterBytes();
      }
    }
    return "";
  }

  private static boolean isLabel(byte[] entry) {
    boolean partOfLongName = (entry[11] & 0x3f) == 0x0f;
    boolean hasCluster = (entry[20] | entry[21] | entry[26] | entry[27]) != 0;
    return entry[0] != (byte) DELETED && (entry[11] & 0x18) == 8 && !partOfLongName && !hasCluster;
  }

  /** Below 0 for a number that is no cluster. */
  private long offsetOf(long cluster) {
    return cluster < 2 || cluster - 2 >= geometry.clusters()
        ? -1
        : geometry.data() + (cluster - 2) * geometry.clusterBytes();
  }

  private long entry(long cluster) throws IOException {
    int bits = geometry.writtenBits();
    long word = range.u32(geometry.table() + cluster * bits / Byte.SIZE);
    return word >> (cluster * bits % Byte.SIZE) & ((1L << Math.min(bits, 28)) - 1);
  }

  /** Each copy starts with a media byte and ones. */
  private boolean hasTable() throws IOException {
    long last = geometry.root() - (geometry.root() - geometry.table()) / Math.max(1, range.u8(16));
    return range.u16(geometry.table()) >= 0xfff0 && range.u16(last) >= 0xfff0;
  }

  private boolean isSpare(Magic magic) throws IOException {
    long at = magic.offset();
    if (at >= geometry.data()) {
      long cluster = (at - geometry.data()) / geometry.clusterBytes() + 2;
      return offsetOf(cluster) < 0 || entry(cluster) == 0;
    }
    // Of the reserved sectors, FAT32 needs its summary and the backups of both.
    long sector = at / Math.max(1, range.u16(11));
    long backup = range.u16(50);
    boolean needed = wide && (sector == range.u16(48) || sector == backup || sector == backup + 1);
    return sector > 0 && at < geometry.table() && !needed;
  }
}
