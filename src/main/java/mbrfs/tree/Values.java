package mbrfs.tree;

import static mbrfs.codec.Printable.quoted;

import java.util.HexFormat;
import java.util.Locale;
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

  static String word(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }

  static Refusal invalid(String text, String expectation) {
    return new Refusal(Reason.INVALID, quoted(text.strip()) + " is not " + expectation);
  }
}
