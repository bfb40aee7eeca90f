package mbrfs.fs.ext;

import java.util.ArrayList;
import java.util.List;
import mbrfs.codec.Names;
import mbrfs.codec.Printable;
import mbrfs.fs.VolumeException;
import org.jspecify.annotations.Nullable;

/** The good entries in one block of a folder, or in one half of an inline folder. */
final class FolderBlock {
  record Entry(String name, long inode) {}

  private static final int RECORD_LENGTH = 4;
  private static final int NAME_LENGTH = 6;
  private static final int NAME = 8;
  private static final int SHORTEST = 12;
  private static final int LARGEST_BLOCK = 65536;

  /** The checksum lies in a last, unused entry, with this after its inode number. */
  private static final long TAIL_MARK = 0xde00_000cL;

  /** Where the hash tree's capacity and count stand, in its root and in its other nodes. */
  private static final int ROOT_COUNTS = 32;

  private static final int NODE_COUNTS = 8;
  private static final int HASH_ENTRY = 8;
  private static final int OBJECT_BYTES = 96;

  final List<Entry> entries = new ArrayList<>();

  /** What ".." names, or 0. */
  long parent;

  /** The first damage, said of the folder's inode. */
  @Nullable String flaw;

  /** On a damaged volume, a block may be in two places, and right for only one. */
  private long folder;

  private boolean isFirst;

  static FolderBlock of(Superblock superblock, Inode folder, Struct bytes, boolean isFirst) {
    FolderBlock block = new FolderBlock();
    block.folder = folder.number;
    block.isFirst = isFirst;
    if (superblock.has(Feature.METADATA_CSUM) && !hasRightChecksum(bytes, folder.checksumSeed)) {
      block.note("has a folder block with a wrong checksum");
    } else if (isFirst && bytes.u32(0) != folder.number) {
      // The block may be another folder's, and so may its names.
      block.note("is a folder that does not start with its own '.'");
    } else {
      block.parse(bytes, isFirst);
    }
    return block;
  }

  /** An inline folder has no dots: the first half starts with the parent's number. */
  static FolderBlock inline(Inode folder, boolean isFirst) throws VolumeException {
    FolderBlock block = new FolderBlock();
    if (isFirst) {
      block.parent = folder.map().u32(0);
      block.parse(folder.map().slice(4, Inode.MAP_LENGTH - 4), false);
    } else {
      Struct rest = InlineData.rest(folder);
      block.parse(rest, false);
      if (folder.size > Inode.MAP_LENGTH + rest.length()) {
        block.note("has lost some of its inline data");
      }
    }
    return block;
  }

  private void parse(Struct bytes, boolean hasDots) {
    int at = 0;
    for (int place = 0; at < bytes.length(); place++) {
      int length = at + SHORTEST <= bytes.length() ? recordLength(bytes, at) : 0;
      if (length < SHORTEST
          || length % 4 != 0
          || at + length > bytes.length()
          || NAME + bytes.u8(at + NAME_LENGTH) > length) {
        note("has a folder entry of a wrong length");
        return;
      }
      long inode = bytes.u32(at);
      if (inode != 0) {
        add(bytes.name(at + NAME, bytes.u8(at + NAME_LENGTH)), inode, hasDots ? place : -1);
      }
      at += length;
    }
    if (hasDots && parent == 0) {
      note("is a folder without '..'");
    }
  }

  private void add(String name, long inode, int place) {
    if (Names.isOneStep(name)) {
      entries.add(new Entry(name, inode));
    } else if (place == 1 && name.equals("..")) {
      parent = inode;
    } else if (place != 0 || !name.equals(".")) {
      note("holds the impossible name " + Printable.quoted(name));
    }
  }

  boolean wasReadAs(Inode owner, boolean first) {
    return folder == owner.number && isFirst == first;
  }

  /** About the bytes that it takes in memory. */
  int weight() {
    int bytes = OBJECT_BYTES;
    for (Entry entry : entries) {
      bytes += OBJECT_BYTES + 2 * entry.name.length();
    }
    return bytes;
  }

  /** Its entries with a further flaw. This one stays as it is, since it is shared. */
  FolderBlock with(String predicate) {
    FolderBlock flawed = new FolderBlock();
    flawed.entries.addAll(entries);
    flawed.flaw = flaw != null ? flaw : predicate;
    return flawed;
  }

  private void note(String predicate) {
    if (flaw == null) {
      flaw = predicate;
    }
  }

  private static int recordLength(Struct bytes, int at) {
    int length = bytes.u16(at + RECORD_LENGTH);
    boolean isWhole = bytes.length() == LARGEST_BLOCK && (length == 0 || length == 0xffff);
    return isWhole ? LARGEST_BLOCK : length;
  }

  /** A hash tree's nodes hide in an entry that reaches the block's end, where a tail would be. */
  private static boolean hasRightChecksum(Struct bytes, long seed) {
    int tail = bytes.length() - SHORTEST;
    if (recordLength(bytes, 0) == bytes.length()) {
      return hasRightNodeChecksum(bytes, seed, NODE_COUNTS);
    }
    if (recordLength(bytes, 0) == SHORTEST && recordLength(bytes, SHORTEST) == tail) {
      return hasRightNodeChecksum(bytes, seed, ROOT_COUNTS);
    }
    return bytes.u32(tail) == 0
        && bytes.u32(tail + RECORD_LENGTH) == TAIL_MARK
        && bytes.u32(tail + NAME) == bytes.slice(0, tail).crc32c(seed);
  }

  private static boolean hasRightNodeChecksum(Struct bytes, long seed, int counts) {
    int tail = counts + HASH_ENTRY * bytes.u16(counts);
    int used = counts + HASH_ENTRY * bytes.u16(counts + 2);
    if (used > tail || tail + HASH_ENTRY > bytes.length()) {
      return false;
    }
    long crc = bytes.slice(tail, 4).crc32c(bytes.slice(0, used).crc32c(seed));
    return Struct.ofInt(0).crc32c(crc) == bytes.u32(tail + 4);
  }
}
