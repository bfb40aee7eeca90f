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
  private static final int LOGICAL = 6;
  private static final int LAST = 8;
  private static final int TEXT_BYTES = 128;

  private UdfProbe() {}

  static Optional<Signature> in(Window range) throws IOException {
    for (int block = 512; block <= MAX_BLOCK; block *= 2) {
      Window anchor = range.from((long) ANCHOR_BLOCK * block);
      if (isAnnounced(range, Math.max(block, IsoProbe.DESCRIPTOR_BYTES))
          && anchor.u16(0) == ANCHOR
          && anchor.u32(12) == ANCHOR_BLOCK) {
        return Optional.of(read(range, anchor, block));
      }
    }
    return Optional.empty();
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
      }
    }
    Optional<Signature> iso = IsoProbe.in(range);
    FileSystem volume =
        new FileSystem("udf", iso.isPresent() ? Family.ISO : Family.OTHER, label, uuid);
    return Signature.of(volume, IsoProbe.DESCRIPTORS + 1, 5)
        .sized(iso.map(Signature::bytes).orElse(0L))
        .intactIf(() -> range.u32(first * block + 12) == first)
        .sparing(0, IsoProbe.DESCRIPTORS);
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
