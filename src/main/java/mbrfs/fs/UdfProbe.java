package mbrfs.fs;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;

/** UDF, on its own or sharing a disc with ISO 9660. */
final class UdfProbe {
  private static final List<String> MARKS = List.of("BEA01", "CD001", "BOOT2", "CDW02", "TEA01");
  private static final int MAX_DESCRIPTORS = 64;
  private static final int ANCHOR_BLOCK = 256;
  private static final int MAX_BLOCK = 4096;
  private static final int PRIMARY = 1;
  private static final int ANCHOR = 2;
  private static final int PARTITION = 5;
  private static final int LOGICAL = 6;
  private static final int LAST = 8;
  private static final int TEXT_BYTES = 128;

  private UdfProbe() {}

  static Optional<Signature> in(Window range) throws IOException {
    for (int block = 512; block <= MAX_BLOCK; block *= 2) {
      if (isAnnounced(range, Math.max(block, IsoProbe.DESCRIPTOR_BYTES))
          && isAnchor(range, ANCHOR_BLOCK, block)) {
        return Optional.of(read(range, range.from((long) ANCHOR_BLOCK * block), block));
      }
    }
    return Optional.empty();
  }

  private static boolean isAnchor(Window range, long number, int block) throws IOException {
    return range.u16(number * block) == ANCHOR && range.u32(number * block + 12) == number;
  }

  private static boolean isAnnounced(Window range, int step) throws IOException {
    for (int i = 0; i < MAX_DESCRIPTORS; i++) {
      byte[] bytes = range.array(IsoProbe.DESCRIPTORS + (long) i * step + 1, 5);
      String mark = new String(bytes, StandardCharsets.ISO_8859_1);
      if (!MARKS.contains(mark)) {
        return mark.equals("NSR02") || mark.equals("NSR03");
      }
    }
    return false;
  }

  private static Signature read(Window range, Window anchor, int block) throws IOException {
    String label = "";
    String uuid = "";
    long end = 0;
    boolean grows = false;
    long count = Math.min(anchor.u32(16) / block, MAX_DESCRIPTORS);
    long first = anchor.u32(20);
    for (long number = first; number < first + count; number++) {
      Window each = range.from(number * block);
      if (each.u32(12) != number || each.u16(0) == LAST) {
        break;
      }
      if (each.u16(0) == PRIMARY && uuid.isEmpty()) {
        uuid = uuid(text(each.from(72)));
      } else if (each.u16(0) == LOGICAL && label.isEmpty()) {
        label = Window.label(text(each.from(84)));
        grows = each.bytes(0, block).contains("*UDF Virtual Partition");
      } else if (each.u16(0) == PARTITION) {
        end = Math.max(end, each.u32(188) + each.u32(192));
      }
    }
    // The partition of a write-once disc is the whole medium, and an image only what is written.
    long bytes = grows || end == 0 ? 0 : blocks(range, anchor, end, block) * block;
    Optional<Signature> iso = IsoProbe.in(range);
    FileSystem volume =
        new FileSystem("udf", iso.isPresent() ? Family.ISO : Family.OTHER, label, uuid);
    return Signature.of(volume, IsoProbe.DESCRIPTORS + 1, 5)
        .sized(iso.map(Signature::bytes).orElse(bytes))
        .intactIf(() -> range.u32(first * block + 12) == first)
        .sparing(0, IsoProbe.DESCRIPTORS);
  }

  /**
   * No field has the size. Behind the partition come the reserve descriptors, and anchors in the
   * last block or 256 before it, which count where they can be found.
   */
  private static long blocks(Window range, Window anchor, long partitionEnd, int block)
      throws IOException {
    long least = Math.max(partitionEnd, anchor.u32(28) + anchor.u32(24) / block);
    for (long number = partitionEnd; number <= partitionEnd + 2 * ANCHOR_BLOCK; number++) {
      if (isAnchor(range, number, block)) {
        boolean isLast = !isAnchor(range, number + ANCHOR_BLOCK, block);
        return Math.max(least, number + 1 + (isLast ? 0 : ANCHOR_BLOCK));
      }
    }
    return least;
  }

  /** The first byte gives the bits of a character, and the last how many bytes are used. */
  private static String text(Window field) throws IOException {
    byte[] bytes = field.array(1, Math.max(0, Math.min(field.u8(TEXT_BYTES - 1), 127) - 1));
    return switch (field.u8(0)) {
      case 8 -> new String(bytes, StandardCharsets.ISO_8859_1);
      case 16 -> new String(bytes, StandardCharsets.UTF_16BE);
      default -> "";
    };
  }

  /** The name of the volume set should start with 16 hex digits. blkid makes up for others. */
  private static String uuid(String set) {
    byte[] bytes = set.getBytes(StandardCharsets.UTF_8);
    if (bytes.length < 8) {
      return "";
    }
    bytes = Arrays.copyOf(bytes, 16);
    String start = new String(bytes, StandardCharsets.ISO_8859_1).toLowerCase(Locale.ROOT);
    if (start.chars().allMatch(HexFormat::isHexDigit)) {
      return start;
    }
    return start.chars().limit(8).allMatch(HexFormat::isHexDigit)
        ? start.substring(0, 8) + HexFormat.of().formatHex(bytes, 8, 12)
        : HexFormat.of().formatHex(bytes, 0, 8);
  }
}
