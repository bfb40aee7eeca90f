package mbrfs.system;

import java.util.Set;

/** Compares the type that fstab or {@code rootfstype=} gives with a partition's. */
final class FsTypes {
  /** Those that are always recognized. Others, such as auto or a list, fit anything. */
  private static final Set<String> KNOWN =
      Set.of("ext4", "vfat", "swap", "xfs", "btrfs", "f2fs", "ntfs", "exfat", "squashfs", "erofs");

  private FsTypes() {}

  static boolean isKnown(String type) {
    return KNOWN.contains(driver(type));
  }

  /** Whether the partition is formatted, and not as anything else. */
  static boolean fits(String type, Store store) {
    return !store.type().isEmpty() && !conflicts(type, store);
  }

  static boolean conflicts(String type, Store store) {
    return isKnown(type) && !store.type().isEmpty() && !driver(type).equals(driver(store.type()));
  }

  private static String driver(String type) {
    return switch (type) {
      case "ext2", "ext3", "ext4dev" -> "ext4";
      case "msdos" -> "vfat";
      case "ntfs3", "ntfs-3g" -> "ntfs";
      case "squashfs3" -> "squashfs";
      // Swap that holds a hibernated system.
      case "swsuspend" -> "swap";
      default -> type;
    };
  }
}
