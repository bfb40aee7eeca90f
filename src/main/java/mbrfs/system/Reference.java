package mbrfs.system;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A way to name a partition, in {@code root=} or in fstab.
 *
 * @param text as it was written
 * @param value for a device, the name of its disk
 * @param offset PARTNROFF, or a device's partition number
 */
record Reference(String text, Kind kind, String value, int offset) {
  enum Kind {
    PARTUUID,
    PARTLABEL,
    UUID,
    LABEL,
    DEVICE
  }

  private static final int MAX_LENGTH = 512;
  private static final Pattern TAG = Pattern.compile("((?:PART)?(?:UUID|LABEL))=(.+)");
  private static final Pattern LINK =
      Pattern.compile("/dev/disk/by-((?:part)?(?:uuid|label))/(.+)");
  private static final Pattern RELATIVE = Pattern.compile("(.+)/PARTNROFF=([-+]?\\d{1,4})");
  private static final Pattern DEVICE =
      Pattern.compile("/dev/((?:[shv]|xv)d[a-z]|mmcblk\\d+p|nvme\\d+n\\d+p)([1-9]\\d{0,3})");
  private static final Pattern MBR_PARTUUID = Pattern.compile("(\\p{XDigit}{8})-(\\p{XDigit}{2})");
  private static final Pattern HEX_ESCAPE = Pattern.compile("\\\\x([2-7]\\p{XDigit})");

  /** Empty for what is no partition, and for what a loader or an installer has yet to fill in. */
  static Optional<Reference> parse(String text) {
    if (text.length() > MAX_LENGTH || text.chars().anyMatch(c -> "$%@{".indexOf(c) >= 0)) {
      return Optional.empty();
    }
    Matcher device = DEVICE.matcher(text);
    if (device.matches()) {
      return Optional.of(
          new Reference(text, Kind.DEVICE, device.group(1), Integer.parseInt(device.group(2))));
    }
    Matcher tag = (text.startsWith("/") ? LINK : TAG).matcher(text);
    if (!tag.matches()) {
      return Optional.empty();
    }
    Kind kind = Kind.valueOf(tag.group(1).toUpperCase(Locale.ROOT));
    String value = unescaped(tag.group(2).replaceFirst("^([\"'])(.+)\\1$", "$2"));
    Matcher relative = RELATIVE.matcher(value);
    if (kind == Kind.PARTUUID && relative.matches()) {
      return Optional.of(
          new Reference(text, kind, relative.group(1), Integer.parseInt(relative.group(2))));
    }
    return value.contains("\\")
        ? Optional.empty()
        : Optional.of(new Reference(text, kind, value, 0));
  }

  /** udev writes a space as {@code \x20}. */
  private static String unescaped(String value) {
    return HEX_ESCAPE
        .matcher(value)
        .replaceAll(
            hex ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(hex.group(1), 16))));
  }

  static Optional<String> diskIdOf(String partUuid) {
    Matcher matcher = MBR_PARTUUID.matcher(partUuid);
    return matcher.matches()
        ? Optional.of(matcher.group(1).toLowerCase(Locale.ROOT))
        : Optional.empty();
  }

  /** The id of the MBR disk that it names. */
  Optional<String> diskId() {
    return kind == Kind.PARTUUID ? diskIdOf(value) : Optional.empty();
  }

  /** The partition's number, where the name shows it. */
  Optional<Integer> number() {
    return kind == Kind.DEVICE
        ? Optional.of(offset)
        : diskId().map(id -> Integer.parseInt(value.substring(value.length() - 2), 16) + offset);
  }

  /** Whether it is, letter for letter, what mount and udev's links call the partition. */
  boolean spells(Store store) {
    return switch (kind) {
      case UUID -> value.equals(store.uuid());
      case PARTUUID -> value.equals(store.part().partUuid());
      default -> true;
    };
  }

  /**
   * The kernel itself reads partition tables, but looks into no file system before it mounts it.
   */
  boolean needsInitrd() {
    return kind == Kind.UUID || kind == Kind.LABEL || text.startsWith("/dev/disk/");
  }
}
