package mbrfs.fs;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;

/** ISO 9660. */
final class IsoProbe {
  static final int DESCRIPTORS = 0x8000;
  static final int DESCRIPTOR_BYTES = 2048;

  private static final int MAX_DESCRIPTORS = 16;
  private static final int PRIMARY = 1;
  private static final int SUPPLEMENTARY = 2;
  private static final int LAST = 255;
  private static final int LABEL = 40;
  private static final int LABEL_BYTES = 32;

  private IsoProbe() {}

  static Optional<Signature> in(Window range) throws IOException {
    Optional<Window> primary = descriptor(range, PRIMARY);
    if (primary.isEmpty()) {
      return Optional.empty();
    }
    Window head = primary.get();
    String modified = date(head, 830);
    String uuid = modified.isEmpty() ? date(head, 813) : modified;
    long block = head.u16(128);
    long root = head.u32(158);
    FileSystem volume = new FileSystem("iso9660", Family.ISO, label(range, head), uuid);
    return Optional.of(
        Signature.of(volume, DESCRIPTORS + 1, 5)
            .sized(StatedSize.product(head.u32(80), block))
            // A folder's first entry is the folder itself.
            .intactIf(() -> root > 0 && range.u32(root * block + 2) == root)
            .sparing(0, DESCRIPTORS));
  }

  private static Optional<Window> descriptor(Window range, int type) throws IOException {
    for (int i = 0; i < MAX_DESCRIPTORS; i++) {
      Window each = range.from(DESCRIPTORS + (long) i * DESCRIPTOR_BYTES);
      if (!each.has(1, "CD001") || each.u8(0) == LAST) {
        break;
      }
      if (each.u8(0) == type && (type == PRIMARY || each.has(88, "%/"))) {
        return Optional.of(each);
      }
    }
    return Optional.empty();
  }

  /** Joliet's label has all letters but room for only 16, so the plain one may continue it. */
  private static String label(Window range, Window primary) throws IOException {
    Optional<Window> joliet = descriptor(range, SUPPLEMENTARY);
    if (joliet.isEmpty()) {
      return primary.text(LABEL, LABEL_BYTES);
    }
    String plain = new String(primary.array(LABEL, LABEL_BYTES), StandardCharsets.ISO_8859_1);
    String rich = new String(joliet.get().array(LABEL, LABEL_BYTES), StandardCharsets.UTF_16BE);
    StringBuilder merged = new StringBuilder();
    for (int i = 0; i < rich.length(); i++) {
      char wide = rich.charAt(i);
      char narrow = plain.charAt(i);
      boolean alike = Character.toUpperCase(wide) == Character.toUpperCase(narrow);
      if (!alike && wide != '_' && narrow != '_') {
        return Window.label(rich);
      }
      merged.append(wide == '_' || (alike && Character.isUpperCase(wide)) ? narrow : wide);
    }
    return Window.label(merged + plain.substring(rich.length()));
  }

  /** A time stands in for the UUID. */
  private static String date(Window head, int at) throws IOException {
    String digits = head.text(at, 16);
    return digits.matches("[0-9]{16}") && !digits.matches("0+")
        ? digits.substring(0, 4) + digits.substring(4).replaceAll("..", "-$0")
        : "";
  }
}
