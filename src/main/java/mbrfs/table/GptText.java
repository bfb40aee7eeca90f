package mbrfs.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static mbrfs.codec.Printable.quoted;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mbrfs.codec.GptSlot;
import mbrfs.codec.GptType;
import mbrfs.codec.Guid;

/** The fields of a GPT entry as scripts and people spell them. */
final class GptText {
  /** The attributes that have no spelling, since the standard reserves them. */
  static final long RESERVED_ATTRIBUTES = 0x0000_ffff_ffff_fff8L;

  private static final List<String> FLAGS =
      List.of("RequiredPartition", "NoBlockIOProtocol", "LegacyBIOSBootable");
  private static final int FIRST_NUMBERED_FLAG = 48;
  private static final Pattern ESCAPE = Pattern.compile("\\\\x(\\p{XDigit}{2})");

  private GptText() {}

  static String type(String text) throws TableException {
    return GptType.parse(text)
        .orElseThrow(
            () ->
                new TableException(
                    quoted(text)
                        + " is not a GPT type; write a GUID, an alias (linux, swap, uefi, home,"
                        + " raid, lvm) or a name (\"BIOS boot\")"));
  }

  static String guid(String text) throws TableException {
    return Guid.parse(text)
        .orElseThrow(
            () ->
                new TableException(
                    quoted(text)
                        + " is not a GUID; write 8-4-4-4-12 hex digits, not all 0, as uuidgen"
                        + " prints them"));
  }

  /** Returns the name if it can be stored as it is. sfdisk would cut it short. */
  static String name(String name) throws TableException {
    if (name.length() > GptSlot.NAME_LENGTH) {
      throw new TableException(
          quoted(name) + " is too long; a name has at most " + GptSlot.NAME_LENGTH + " characters");
    }
    if (name.contains("\0") || name.contains("\ufffd")) {
      throw new TableException(quoted(name) + " is not text in UTF-8; save it in that encoding");
    }
    return name;
  }

  /** As in sfdisk's dump: the bytes of UTF-8 that are not plain to a shell, in hex. */
  static String escaped(String name) {
    StringBuilder text = new StringBuilder();
    for (byte unit : name.getBytes(UTF_8)) {
      boolean plain = unit >= ' ' && unit <= '~' && "\"\\`$".indexOf(unit) < 0;
      text.append(plain ? Character.toString(unit) : "\\x" + HexFormat.of().toHexDigits(unit));
    }
    return text.toString();
  }

  static String unescaped(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Matcher escape = ESCAPE.matcher(text);
    int at = 0;
    for (; escape.find(); at = escape.end()) {
      bytes.writeBytes(text.substring(at, escape.start()).getBytes(UTF_8));
      bytes.write(Integer.parseInt(escape.group(1), 16));
    }
    bytes.writeBytes(text.substring(at).getBytes(UTF_8));
    return bytes.toString(UTF_8);
  }

  static String attributes(long attributes) {
    List<String> words = new ArrayList<>();
    List<String> numbered = new ArrayList<>();
    for (int bit = 0; bit < Long.SIZE; bit++) {
      if ((attributes >> bit & 1) == 0) {
        continue;
      }
      if (bit < FLAGS.size()) {
        words.add(FLAGS.get(bit));
      } else if (bit >= FIRST_NUMBERED_FLAG) {
        numbered.add(Integer.toString(bit));
      }
    }
    if (!numbered.isEmpty()) {
      words.add("GUID:" + String.join(",", numbered));
    }
    return String.join(" ", words);
  }

  static long attributes(String text) throws TableException {
    long attributes = 0;
    for (String word : text.split("[\\s,]+", -1)) {
      attributes |= word.isEmpty() ? 0 : 1L << bit(word);
    }
    return attributes;
  }

  private static int bit(String word) throws TableException {
    // Old versions of sfdisk dump the first flag with this misspelling.
    String plain = word.toLowerCase(Locale.ROOT).replace("partiton", "partition");
    for (int bit = 0; bit < FLAGS.size(); bit++) {
      if (FLAGS.get(bit).equalsIgnoreCase(plain)) {
        return bit;
      }
    }
    if (!plain.matches("(guid:)?(4[89]|5\\d|6[0-3])")) {
      throw new TableException(
          (quoted(word) + " is not an attribute; write " + String.join(", ", FLAGS))
              + " or a bit from 48 to 63");
    }
    return Integer.parseInt(plain.replace("guid:", ""));
  }
}
