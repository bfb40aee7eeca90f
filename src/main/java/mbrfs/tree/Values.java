package mbrfs.tree;

import static mbrfs.codec.Printable.quoted;

import java.util.HexFormat;
import java.util.Locale;
import mbrfs.codec.Entry;
import mbrfs.codec.PartitionType;
import mbrfs.tree.Refusal.Reason;

/** The values of one-value files, read as people type them. */
final class Values {
  private Values() {}

  static boolean flag(String text) throws Refusal {
    return switch (word(text)) {
      case "1", "0x1", "0x01", "0x80", "y", "yes", "true", "on" -> true;
      case "0", "0x0", "0x00", "n", "no", "false", "off" -> false;
      default -> throw invalid(text, "a flag; write 1 or 0 (or yes, no, true, false, on, off)");
    };
  }

  static long hex(String text, int digits) throws Refusal {
    String word = word(text);
    if (!word.matches("(0x)?0{0,16}[0-9a-f]{1," + digits + "}")) {
      throw invalid(text, "a hex number of up to " + digits + " digits; write it like 0x12cd");
    }
    return Long.parseLong(word.replace("0x", ""), 16);
  }

  static int type(String text) throws Refusal {
    return PartitionType.parse(word(text))
        .orElseThrow(
            () ->
                invalid(
                    text, "a type; write 00 to ff, or linux, swap, fat32, ntfs, uefi or extended"));
  }

  /** A sign makes it relative, as in {@code sfdisk -N}. */
  static long sectors(String text, long present) throws Refusal {
    if (!isSigned(text)) {
      return number(text, word(text));
    }
    long count = present + offset(text);
    if (count < 1 || count > Entry.MAX_LBA) {
      throw new Refusal(
          Reason.INVALID,
          ("it has " + present + " sectors, and " + quoted(text.strip()) + " would make " + count)
              + ("; a partition has 1 to " + Entry.MAX_LBA + ", and a plain 0 removes it"));
    }
    return count;
  }

  /** Takes no sign, which would seem to move the partition and would leave its data behind. */
  static long start(String text, long present) throws Refusal {
    if (isSigned(text)) {
      long moved = present + offset(text);
      throw invalid(
          text,
          "a start, which takes no sign since no data moves with it; write the first sector itself"
              + (moved > 0 ? " (" + present + word(text) + " is " + moved + ")" : "")
              + ", or use sfdisk --move-data");
    }
    return number(text, word(text));
  }

  private static boolean isSigned(String text) {
    return word(text).startsWith("+") || word(text).startsWith("-");
  }

  private static long offset(String text) throws Refusal {
    return (word(text).startsWith("-") ? -1 : 1) * number(text, word(text).substring(1));
  }

  private static long number(String text, String digits) throws Refusal {
    long value = Long.MAX_VALUE;
    if (digits.matches("\\d{1,18}")) {
      value = Long.parseLong(digits);
    } else if (digits.matches("0x[0-9a-f]{1,15}")) {
      value = Long.parseLong(digits.substring(2), 16);
    }
    if (value > Entry.MAX_LBA) {
      throw invalid(text, "a number of sectors; write a whole number from 0 to " + Entry.MAX_LBA);
    }
    return value;
  }

  /** Two bytes in the order in which they are on the disk, as the word that they form. */
  static int signature(String text) throws Refusal {
    String word = word(text);
    if (word.equals("0xaa55")) {
      throw invalid(text, "in the order of the bytes on the disk; write 55aa");
    }
    if (!word.matches("(0x)?([0-9a-f]{2} ?[0-9a-f]{2}|0+)")) {
      throw invalid(text, "two bytes in hex; write 55aa, or 0000 to make the disk unbootable");
    }
    int bytes = Integer.parseInt(word.replace("0x", "").replace(" ", ""), 16);
    return Short.toUnsignedInt(Short.reverseBytes((short) bytes));
  }

  static String signature(int word) {
    return HexFormat.of().toHexDigits(Short.reverseBytes((short) word));
  }

  private static String word(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }

  private static Refusal invalid(String text, String expectation) {
    return new Refusal(Reason.INVALID, quoted(text.strip()) + " is not " + expectation);
  }
}
