package mbrfs.fs.fat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/** A name in UTF-16, in the slots before its entry: 13 units in each, the last piece first. */
final class LongName {
  private static final int MAX_UNITS = 255;
  private static final int MAX_PIECES = 20;
  private static final int MARK = 0x0f;
  private static final int LAST_PIECE = 0x40;
  private static final int CHECKSUM = 13;
  private static final int[] UNITS = {1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30};
  private static final String FORBIDDEN = "\"*/:<>?\\|";

  private LongName() {}

  static boolean isPiece(byte[] folder, int slot) {
    return (folder[slot * Entry.BYTES + Entry.ATTRIBUTES] & 0x3f) == MARK;
  }

  /** How many slots before an entry hold its long name. 0 where one is missing or another's. */
  static int piecesBefore(byte[] folder, int slot, ShortName owner) {
    byte checksum = owner.checksum();
    for (int piece = 1; piece <= Math.min(slot, MAX_PIECES); piece++) {
      int at = (slot - piece) * Entry.BYTES;
      boolean fits = (folder[at] & ~LAST_PIECE) == piece && folder[at + CHECKSUM] == checksum;
      if (!fits || !isPiece(folder, slot - piece)) {
        break;
      }
      if ((folder[at] & LAST_PIECE) != 0) {
        return piece;
      }
    }
    return 0;
  }

  static String decode(byte[] folder, int slot, int pieces) {
    ByteBuffer bytes = ByteBuffer.wrap(folder).order(ByteOrder.LITTLE_ENDIAN);
    StringBuilder name = new StringBuilder();
    for (int unit = 0; unit < pieces * UNITS.length; unit++) {
      char c = bytes.getChar(slot * Entry.BYTES + offsetOf(unit));
      if (c == 0) {
        break;
      }
      name.append(c);
    }
    return name.toString();
  }

  /** The slots of a file: those of its name, unless the short one says it all, and its entry. */
  static byte[] encode(String name, Entry entry) {
    int pieces = name.equals(entry.name().text()) ? 0 : (name.length() - 1) / UNITS.length + 1;
    int own = pieces * Entry.BYTES;
    ByteBuffer slots = ByteBuffer.allocate(own + Entry.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    for (int piece = 1; piece <= pieces; piece++) {
      int at = own - piece * Entry.BYTES;
      slots.put(at, (byte) (piece == pieces ? piece | LAST_PIECE : piece));
      slots.put(at + Entry.ATTRIBUTES, (byte) MARK).put(at + CHECKSUM, entry.name().checksum());
    }
    String ended = name + '\0';
    for (int unit = 0; unit < pieces * UNITS.length; unit++) {
      slots.putChar(own + offsetOf(unit), unit < ended.length() ? ended.charAt(unit) : '\uffff');
    }
    return slots.put(own, entry.bytes().toArray()).array();
  }

  /** Counted from the entry, so it is below 0. */
  private static int offsetOf(int unit) {
    return UNITS[unit % UNITS.length] - (unit / UNITS.length + 1) * Entry.BYTES;
  }

  /** What all spellings of a name share. The dotless i and its like stay letters of their own. */
  static String fold(String name) {
    char[] units = name.toCharArray();
    for (int at = 0; at < units.length; at++) {
      char upper = Character.toUpperCase(units[at]);
      units[at] = Character.toLowerCase(upper) == units[at] ? upper : units[at];
    }
    return new String(units);
  }

  /** Windows allows half a surrogate pair, which UTF-8 cannot spell. */
  static boolean isUnicode(String name) {
    return name.codePoints().noneMatch(c -> Character.getType(c) == Character.SURROGATE);
  }

  /** Refuses what other systems would change or could not open. */
  static void requireValid(String name) throws VolumeException {
    if (name.length() > MAX_UNITS) {
      throw new VolumeException(
          Problem.NAME_TOO_LONG, "a name on FAT has at most 255 characters; shorten it");
    }
    // Java turns every byte that is not UTF-8 into U+FFFD, so two such names would be one file.
    if (!isUnicode(name) || name.indexOf('\ufffd') >= 0 || name.indexOf('\uffff') >= 0) {
      throw invalid("the name is not text in UTF-8");
    }
    for (int at = 0; at < name.length(); at++) {
      if (name.charAt(at) < ' ' || FORBIDDEN.indexOf(name.charAt(at)) >= 0) {
        throw invalid("a name on FAT cannot have the character " + name.charAt(at));
      }
    }
    if (name.isEmpty() || name.endsWith(".") || name.endsWith(" ")) {
      throw invalid("a name on FAT cannot end in a dot or a blank");
    }
  }

  private static VolumeException invalid(String cause) {
    return new VolumeException(Problem.INVALID, cause + "; choose another name");
  }
}
