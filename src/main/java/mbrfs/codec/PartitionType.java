package mbrfs.codec;

import static java.util.Map.entry;

import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;

/** The type byte of an entry: what the common values mean, and the names that people type. */
public final class PartitionType {
  public static final int EXTENDED = 0x05;
  public static final int LINUX = 0x83;
  public static final int GPT_PROTECTIVE = 0xee;

  private static final Map<Integer, String> DESCRIPTIONS =
      Map.ofEntries(
          entry(0x00, "Empty"),
          entry(0x01, "FAT12"),
          entry(0x04, "FAT16 <32M"),
          entry(0x05, "Extended"),
          entry(0x06, "FAT16"),
          entry(0x07, "NTFS/exFAT"),
          entry(0x0b, "FAT32"),
          entry(0x0c, "FAT32 (LBA)"),
          entry(0x0e, "FAT16 (LBA)"),
          entry(0x0f, "Extended (LBA)"),
          entry(0x11, "Hidden FAT12"),
          entry(0x12, "Diagnostics"),
          entry(0x14, "Hidden FAT16 <32M"),
          entry(0x16, "Hidden FAT16"),
          entry(0x17, "Hidden NTFS"),
          entry(0x1b, "Hidden FAT32"),
          entry(0x1c, "Hidden FAT32 (LBA)"),
          entry(0x1e, "Hidden FAT16 (LBA)"),
          entry(0x27, "Windows recovery"),
          entry(0x39, "Plan 9"),
          entry(0x41, "PReP boot"),
          entry(0x42, "Windows dynamic"),
          entry(0x81, "Minix"),
          entry(0x82, "Linux swap"),
          entry(0x83, "Linux"),
          entry(0x85, "Linux extended"),
          entry(0x8e, "Linux LVM"),
          entry(0x96, "ISO 9660"),
          entry(0xa5, "FreeBSD"),
          entry(0xa6, "OpenBSD"),
          entry(0xa9, "NetBSD"),
          entry(0xaf, "HFS/HFS+"),
          entry(0xbf, "Solaris"),
          entry(0xda, "Raw data"),
          entry(0xe8, "LUKS"),
          entry(0xea, "Linux extended boot"),
          entry(0xeb, "BeOS/Haiku"),
          entry(0xee, "GPT protective"),
          entry(0xef, "EFI system"),
          entry(0xfb, "VMware VMFS"),
          entry(0xfd, "Linux RAID"));

  private static final Map<String, Integer> NAMES =
      Map.ofEntries(
          entry("linux", LINUX),
          entry("swap", 0x82),
          entry("fat12", 0x01),
          entry("fat16", 0x0e),
          entry("fat32", 0x0c),
          entry("w95 fat32", 0x0b),
          entry("ntfs", 0x07),
          entry("hpfs/ntfs/exfat", 0x07),
          entry("linux swap / solaris", 0x82),
          entry("exfat", 0x07),
          entry("uefi", 0xef),
          entry("efi", 0xef),
          entry("esp", 0xef),
          entry("extended", EXTENDED),
          entry("linuxex", 0x85),
          entry("lvm", 0x8e),
          entry("raid", 0xfd));

  private PartitionType() {}

  public static boolean isExtended(int type) {
    return type == EXTENDED || type == 0x0f || type == 0x85;
  }

  public static String description(int type) {
    return DESCRIPTIONS.getOrDefault(type, "Unknown");
  }

  /** As {@code partN.type} shows it: {@code 0x0c}. */
  public static String hex(int type) {
    return "0x" + HexFormat.of().toHexDigits((byte) type);
  }

  /** Reads hex, with or without 0x, a short name, or a description, in either case. */
  public static OptionalInt parse(String text) {
    String word = text.toLowerCase(Locale.ROOT);
    if (word.matches("(0x)?0*[0-9a-f]{1,2}")) {
      return OptionalInt.of(Integer.parseInt(word.replace("0x", ""), 16));
    }
    Integer named = NAMES.get(word);
    if (named != null) {
      return OptionalInt.of(named);
    }
    // fdisk puts W95 before the FAT types that came with Windows 95.
    String description = word.replaceFirst("^w95 ", "");
    return DESCRIPTIONS.entrySet().stream()
        .filter(type -> type.getValue().equalsIgnoreCase(description))
        .mapToInt(Map.Entry::getKey)
        .findAny();
  }
}
