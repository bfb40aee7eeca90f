package mbrfs.boot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import mbrfs.codec.Bytes;
import mbrfs.codec.Mbr;
import mbrfs.x86.Memory;

/**
 * A part of a kernel's file as it lies in memory, and how much of it never got there.
 *
 * <p>Loaders copy a file about, so a write proves nothing. But files start on a sector's boundary,
 * and so each 512 bytes of one are a sector that was read, or zeros for a hole. A file that does
 * not even start so was unpacked on the way, and only memory that nothing has written tells against
 * it.
 */
final class LoadedImage {
  private static final int PIECE = Mbr.SIZE;

  /** A header gives the length in paragraphs, so the file may end this much earlier. */
  static final int SLACK = 15;

  /** Some file systems keep so much of a file's end among their own records. */
  private static final int PACKED_TAIL = 4096;

  private static final int SAMPLE = 64;
  private static final byte[] ZEROS = new byte[PIECE];

  private final Memory memory;
  private final int address;
  private final int length;
  private final byte[] bytes;
  private final int pieces;
  private final BitSet zeros = new BitSet();
  private final BitSet fromDisk = new BitSet();
  private final boolean isPlain;

  /** With {@code storedPlain}, an earlier part of the file has been found on the disk. */
  LoadedImage(Memory memory, ReadLog reads, int address, int length, boolean storedPlain) {
    this.memory = memory;
    this.address = address;
    this.length = length;
    bytes = memory.bytes(address, length);
    pieces = (length + PIECE - 1) / PIECE;
    findOnDisk(reads);
    isPlain = reads.isWhole() && (storedPlain || fromDisk.get(zeros.nextClearBit(0)));
    if (isPlain && length > SLACK && !isAccountedFor(pieces - 1) && isPackedTail(reads)) {
      fromDisk.set(Math.max(0, pieces - PACKED_TAIL / PIECE - 1), pieces);
    }
  }

  private void findOnDisk(ReadLog reads) {
    Map<Long, List<Integer>> sought = new HashMap<>();
    for (int piece = 0; piece < pieces; piece++) {
      if (isZero(piece * PIECE, size(piece))) {
        zeros.set(piece);
      } else {
        long key = key(bytes, piece * PIECE, size(piece));
        sought.computeIfAbsent(key, unused -> new ArrayList<>()).add(piece);
      }
    }
    int last = pieces - 1;
    if (sought.isEmpty()
        || reads.anyMatch(data -> tick(sought, data, PIECE) || tick(sought, data, size(last)))
        || isAccountedFor(last)) {
      return;
    }
    int least = size(last) - SLACK;
    if (isZero(last * PIECE, least)) {
      zeros.set(last);
    } else {
      Map<Long, List<Integer>> shorter = new HashMap<>();
      shorter.put(key(bytes, last * PIECE, least), List.of(last));
      reads.anyMatch(data -> tick(shorter, data, least));
    }
  }

  /** Ticks off the pieces that these sectors start with. Returns whether none is left. */
  private boolean tick(Map<Long, List<Integer>> sought, byte[] sectors, int size) {
    for (int at = 0; at < sectors.length; at += PIECE) {
      List<Integer> found = sought.remove(key(sectors, at, size));
      if (found != null) {
        found.forEach(fromDisk::set);
      }
    }
    return sought.isEmpty();
  }

  private boolean isZero(int at, int size) {
    return Arrays.equals(bytes, at, at + size, ZEROS, 0, size);
  }

  private static long key(byte[] data, int at, int size) {
    CRC32C checksum = new CRC32C();
    checksum.update(data, at, size);
    return checksum.getValue() << 16 | size;
  }

  private boolean isPackedTail(ReadLog reads) {
    byte[] end = Arrays.copyOfRange(bytes, Math.max(0, length - SLACK - SAMPLE), length - SLACK);
    int lastFound = fromDisk.previousSetBit(pieces);
    return (pieces - 1 - lastFound) * PIECE <= PACKED_TAIL
        && !Bytes.of(end).isZero()
        && reads.anyMatch(data -> Sectors.indexOf(data, end) >= 0);
  }

  private int size(int piece) {
    return Math.min(PIECE, bytes.length - piece * PIECE);
  }

  private boolean isAccountedFor(int piece) {
    return fromDisk.get(piece) || zeros.get(piece);
  }

  private boolean isMissing(int piece) {
    return isPlain && !isAccountedFor(piece)
        || !fromDisk.get(piece) && memory.isUnwritten(address + piece * PIECE, size(piece));
  }

  /** The bytes that are missing for certain, to a sector. Zeros beside them are counted in. */
  long missing() {
    long missing = 0;
    int counted = 0;
    for (int piece = 0; piece < pieces; piece = Math.max(piece + 1, counted)) {
      if (isMissing(piece)) {
        int first = Math.max(counted, zeros.previousClearBit(piece - 1) + 1);
        counted = zeros.nextClearBit(piece + 1);
        missing += (counted == pieces ? length : counted * PIECE) - first * PIECE;
      }
    }
    return missing;
  }

  boolean isPlain() {
    return isPlain;
  }

  /** The longest run of whole sectors of zeros between two offsets. */
  Span longestZeros(int from, int to) {
    Span longest = new Span(address, 0);
    for (int first = zeros.nextSetBit((from + PIECE - 1) / PIECE);
        first >= 0 && first < to / PIECE;
        first = zeros.nextSetBit(zeros.nextClearBit(first))) {
      int size = (Math.min(zeros.nextClearBit(first), to / PIECE) - first) * PIECE;
      longest = size > longest.length() ? new Span(address + first * PIECE, size) : longest;
    }
    return longest;
  }

  /** The whole sectors of zeros that it ends in, in bytes. */
  int zerosAtEnd() {
    int first = zeros.previousClearBit(pieces - 1) + 1;
    return first == pieces ? 0 : length - first * PIECE;
  }
}
