package mbrfs.tree;

import static mbrfs.codec.Printable.quoted;
import static mbrfs.tree.Values.invalid;
import static mbrfs.tree.Values.word;

import java.io.IOException;
import java.util.Optional;
import mbrfs.table.Amount;
import mbrfs.table.RangeEditor;
import mbrfs.tree.Refusal.Reason;

/** Starts and sizes, read as people type them. A size such as 80M is rounded down to sectors. */
final class Lengths {
  private static final long MAX_BYTES = 1L << 50;

  private Lengths() {}

  /** A sign makes it relative, and a lone plus is {@code max}, as in {@code sfdisk -N}. */
  static long sectors(String text, RangeEditor editor) throws IOException {
    long present = editor.extent().sectors();
    if (word(text).equals("max") || word(text).equals("+")) {
      return most(editor);
    }
    long count = isSigned(text) ? present + offset(text, editor) : count(text, word(text), editor);
    if (isSigned(text) && (count < 1 || count > editor.highestValue())) {
      throw new Refusal(
          Reason.INVALID,
          ("it has " + present + " sectors, and " + quoted(text.strip()) + " would make " + count)
              + ("; a partition has 1 to " + editor.highestValue() + ", and a plain 0 removes it"));
    }
    if (count == 0 && plain(word(text)).isEmpty()) {
      throw invalid(text, "as much as a sector; write more, or a plain 0 to remove the partition");
    }
    return count;
  }

  /** Never less than it has: that would cut what is in it, in the name of growing. */
  private static long most(RangeEditor editor) throws IOException {
    long most = Math.min(editor.mostSectors(), editor.highestValue());
    if (most < Math.max(1, editor.extent().sectors())) {
      throw new Refusal(
          Reason.INVALID,
          "it already reaches past the end of the disk, or into what follows it; see the file"
              + " check, or write a number");
    }
    return most;
  }

  /** Takes no sign, which would seem to move the partition and would leave its data behind. */
  static long start(String text, RangeEditor editor) throws Refusal {
    if (isSigned(text)) {
      long present = editor.extent().start();
      long moved = present + offset(text, editor);
      throw invalid(
          text,
          "a start, which takes no sign since no data moves with it; write the first sector itself"
              + (moved > 0 ? " (" + present + word(text) + " is " + moved + ")" : "")
              + ", or use sfdisk --move-data");
    }
    return count(text, word(text), editor);
  }

  /** The length of an image, in bytes. */
  static long bytes(String text, long present, int sectorSize) throws Refusal {
    String digits = isSigned(text) ? word(text).substring(1) : word(text);
    long amount =
        plain(digits)
            .or(() -> suffixed(digits).map(bytes -> bytes - bytes % sectorSize))
            .filter(bytes -> bytes <= MAX_BYTES)
            .orElseThrow(() -> invalid(text, "a size; write bytes, or 8G, +512M, -1G or min"));
    long size = isSigned(text) ? present + sign(text) * amount : amount;
    if (size != present && amount % sectorSize != 0) {
      throw invalid(
          text, "a whole number of " + sectorSize + "-byte sectors; write bytes, or add M or G");
    }
    return size;
  }

  private static boolean isSigned(String text) {
    return word(text).startsWith("+") || word(text).startsWith("-");
  }

  private static int sign(String text) {
    return word(text).startsWith("-") ? -1 : 1;
  }

  private static long offset(String text, RangeEditor editor) throws Refusal {
    return sign(text) * count(text, word(text).substring(1), editor);
  }

  private static long count(String text, String digits, RangeEditor editor) throws Refusal {
    String expectation =
        ("a number of sectors; write a whole number from 0 to " + editor.highestValue())
            + ", or a size such as 80M within that";
    return plain(digits)
        .or(() -> suffixed(digits).map(bytes -> bytes / editor.sectorSize()))
        .filter(count -> count <= editor.highestValue())
        .orElseThrow(() -> invalid(text, expectation));
  }

  private static Optional<Long> plain(String digits) {
    if (digits.matches("\\d{1,18}")) {
      return Optional.of(Long.parseLong(digits));
    }
    return digits.matches("0x[0-9a-f]{1,15}")
        ? Optional.of(Long.parseLong(digits.substring(2), 16))
        : Optional.empty();
  }

  private static Optional<Long> suffixed(String digits) {
    return Amount.parse(digits)
        .filter(amount -> amount.inBytes() && !digits.startsWith("+"))
        .map(Amount::value);
  }
}
