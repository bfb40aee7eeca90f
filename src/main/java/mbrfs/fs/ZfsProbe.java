package mbrfs.fs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;
import mbrfs.fs.Signature.Magic;

/** A member of a ZFS pool. It has two labels at each end, each with settings and uberblocks. */
final class ZfsProbe {
  static final String NAME = "ZFS";

  private static final int LABEL_BYTES = 256 << 10;
  private static final int SETTINGS = 16 << 10;
  private static final int UBERBLOCKS = 128 << 10;
  private static final int UBERBLOCK_BYTES = 1024;
  private static final long UBERBLOCK = 0x00bab10c;
  private static final int MAX_PAIRS = 32;
  private static final int MAX_TEXT = 256;

  /** blkid wants as many, so wipefs leaves fewer behind. */
  private static final int MIN_UBERBLOCKS = 4;

  private ZfsProbe() {}

  static Optional<Signature> atStart(Window range) throws IOException {
    List<Magic> magics = hasSettings(range, 0) ? uberblocks(range, 0) : List.of();
    return magics.isEmpty()
        ? Optional.empty()
        : Optional.of(Signature.of(pool(settings(range, 0)), magics));
  }

  /** The labels at the end outlive most formatting. */
  static Optional<Signature> anywhere(Window range) throws IOException {
    long end = range.length() / LABEL_BYTES * LABEL_BYTES;
    if (end < 4L * LABEL_BYTES) {
      return atStart(range);
    }
    List<Magic> magics = new ArrayList<>();
    FileSystem pool = new FileSystem(NAME, Family.CONTAINER, "", "");
    for (long label : new long[] {0, LABEL_BYTES, end - 2L * LABEL_BYTES, end - LABEL_BYTES}) {
      boolean hasSettings = hasSettings(range, label);
      if (hasSettings && pool.uuid().isEmpty()) {
        pool = pool(settings(range, label));
      }
      // A new pool starts with its first or its fifth uberblock.
      long ring = label + UBERBLOCKS;
      if (hasSettings
          || isUberblock(range, ring)
          || isUberblock(range, ring + 4 * UBERBLOCK_BYTES)) {
        magics.addAll(uberblocks(range, label));
      }
    }
    return magics.size() < MIN_UBERBLOCKS
        ? Optional.empty()
        : Optional.of(Signature.of(pool, magics).intactIf(() -> hasSettings(range, 0)));
  }

  private static Window settings(Window range, long label) {
    return range.from(label + SETTINGS).bigEndian(true);
  }

  /** XDR, from either byte order, of version 0, with names that are unique. */
  private static boolean hasSettings(Window range, long label) throws IOException {
    Window settings = settings(range, label);
    return settings.u8(0) == 1 && settings.u8(1) <= 1 && settings.u64(4) == 1;
  }

  private static boolean isUberblock(Window range, long at) throws IOException {
    return range.u64(at) == UBERBLOCK || range.bigEndian(true).u64(at) == UBERBLOCK;
  }

  private static List<Magic> uberblocks(Window range, long label) throws IOException {
    List<Magic> magics = new ArrayList<>();
    for (long at = label + UBERBLOCKS; at < label + LABEL_BYTES; at += UBERBLOCK_BYTES) {
      if (isUberblock(range, at)) {
        magics.add(new Magic(at, Long.BYTES));
      }
    }
    return magics;
  }

  /** A pair has two sizes, a padded name, a type, a count and the value. */
  private static FileSystem pool(Window settings) throws IOException {
    String label = "";
    String uuid = "";
    Window pair = settings.from(12);
    for (int i = 0; i < MAX_PAIRS && pair.u32(0) != 0; i++) {
      if (pair.has(8, "\0\0\0\4name")) {
        label = pair.text(28, (int) Math.min(pair.u32(24), MAX_TEXT));
      } else if (pair.has(8, "\0\0\0\tpool_guid")) {
        uuid = Long.toUnsignedString(pair.u64(32));
      }
      pair = pair.from(pair.u32(0));
    }
    return new FileSystem(NAME, Family.CONTAINER, label, uuid);
  }
}
