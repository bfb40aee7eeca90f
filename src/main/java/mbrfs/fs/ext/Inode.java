package mbrfs.fs.ext;

import java.time.Instant;
import mbrfs.fs.FileInfo;
import mbrfs.fs.FileInfo.Kind;
import mbrfs.fs.VolumeException;
import org.jspecify.annotations.Nullable;

/** An inode that is in use, with a right checksum, a known type and a possible size. */
final class Inode {
  static final long ROOT = 2;
  static final int OLD_SIZE = 128;
  static final int MAP_LENGTH = 60;

  /** A file's blocks are numbered in 32 bits. */
  static final long MOST_BLOCKS = 1L << 32;

  static final int ENCRYPTED = 0x800;
  static final int HUGE = 0x4_0000;
  static final int EXTENTS = 0x8_0000;
  static final int ATTRIBUTE_VALUE = 0x20_0000;
  static final int INLINE = 0x1000_0000;

  private static final int MODE = 0x0;
  private static final int SIZE = 0x4;
  private static final int MODIFIED = 0x10;
  private static final int DELETED = 0x14;
  private static final int LINKS = 0x1a;
  private static final int SECTORS = 0x1c;
  private static final int FLAGS = 0x20;
  private static final int MAP = 0x28;
  private static final int GENERATION = 0x64;
  private static final int SIZE_HIGH = 0x6c;
  private static final int SECTORS_HIGH = 0x74;
  private static final int CHECKSUM = 0x7c;
  private static final int EXTRA_LENGTH = 0x80;
  private static final int CHECKSUM_HIGH = 0x82;
  private static final int MODIFIED_EXTRA = 0x88;
  private static final int CREATED = 0x90;
  private static final int CREATED_EXTRA = 0x94;

  private static final int FIFO = 1;
  private static final int CHARACTER_DEVICE = 2;
  private static final int FOLDER = 4;
  private static final int BLOCK_DEVICE = 6;
  private static final int REGULAR = 8;
  private static final int LINK = 10;
  private static final int SOCKET = 12;

  final long number;
  final Kind kind;
  final long size;

  /** What the checksums of its extent and folder blocks start from. */
  final long checksumSeed;

  private final Struct raw;

  private Inode(Superblock superblock, long number, Struct raw, long checksumSeed)
      throws VolumeException {
    this.number = number;
    this.raw = raw;
    this.checksumSeed = checksumSeed;
    kind =
        switch (type(raw)) {
          case FOLDER -> Kind.FOLDER;
          case LINK -> Kind.LINK;
          case REGULAR, FIFO, CHARACTER_DEVICE, BLOCK_DEVICE, SOCKET -> Kind.FILE;
          default -> throw damage("is of an unknown type");
        };
    if (kind == Kind.FILE) {
      size = type(raw) == REGULAR ? raw.u64(SIZE, SIZE_HIGH) : 0;
    } else {
      size = superblock.has(Feature.LARGE_DIR) ? raw.u64(SIZE, SIZE_HIGH) : raw.u32(SIZE);
    }
  }

  /** Null where the inode is free. */
  static @Nullable Inode parse(Superblock superblock, long number, Struct raw)
      throws VolumeException {
    if (raw.u16(MODE) == 0 && raw.u16(LINKS) == 0) {
      return null;
    }
    long seed =
        raw.slice(GENERATION, 4).crc32c(Struct.ofInt(number).crc32c(superblock.checksumSeed));
    if (superblock.has(Feature.METADATA_CSUM) && !hasRightChecksum(raw, seed)) {
      throw Damage.inInode(number, "has a wrong checksum");
    }
    // While a file is being truncated, its time of deletion is the number of the next orphan.
    if (raw.u16(LINKS) == 0 || raw.u32(DELETED) > superblock.inodes) {
      return null;
    }
    Inode inode = new Inode(superblock, number, raw, seed);
    inode.requirePossible(superblock);
    return inode;
  }

  boolean has(int flag) {
    return (raw.u32(FLAGS) & flag) != 0;
  }

  /** Block pointers, the root of an extent tree, a link's target or the first inline bytes. */
  Struct map() {
    return raw.slice(MAP, MAP_LENGTH);
  }

  /** The room after the fields, for extended attributes. */
  Struct attributes() {
    return raw.slice(fieldsEnd(raw), raw.length() - fieldsEnd(raw));
  }

  long generation() {
    return raw.u32(GENERATION);
  }

  /** False where the number has gone to another file, as far as the inode shows. */
  boolean isSameFile(Inode other) {
    return type(raw) == type(other.raw)
        && generation() == other.generation()
        && extra(CREATED) == other.extra(CREATED)
        && extra(CREATED_EXTRA) == other.extra(CREATED_EXTRA);
  }

  FileInfo info() {
    // Two more bits of the signed seconds lie below the nanoseconds.
    long extra = extra(MODIFIED_EXTRA);
    long seconds = (int) raw.u32(MODIFIED) + ((extra & 3) << 32);
    Instant modified = Instant.ofEpochSecond(seconds, Math.min(extra >> 2, 999_999_999));
    long length = kind == Kind.FILE ? size : 0;
    return new FileInfo(
        kind, number, length, raw.u16(MODE) & 0777, raw.u16(LINKS), modified, dataBytes(length));
  }

  /** Never 0, since tar would then not read the file, though the count may be damaged. */
  private long dataBytes(long length) {
    boolean plain = !has(INLINE | ENCRYPTED | HUGE) && raw.u16(SECTORS_HIGH) == 0;
    return plain ? Math.min(length, Math.max(1, raw.u32(SECTORS)) * 512) : length;
  }

  void requireUnencrypted() throws VolumeException {
    if (has(ENCRYPTED)) {
      throw Feature.unsupported("inode " + number + " is encrypted by the ext feature encrypt");
    }
  }

  VolumeException damage(String predicate) {
    return Damage.inInode(number, predicate);
  }

  private void requirePossible(Superblock superblock) throws VolumeException {
    if (fieldsEnd(raw) > raw.length() || fieldsEnd(raw) % 4 != 0) {
      throw damage("has an impossible length");
    }
    if (has(INLINE) && !superblock.has(Feature.INLINE_DATA)) {
      throw damage("has inline data on a volume without it");
    }
    long most = has(EXTENTS | INLINE) ? MOST_BLOCKS : BlockMap.mostBlocks(superblock.blockSize);
    if (kind == Kind.FOLDER) {
      most = Math.min(most, superblock.blocks);
    }
    if (size < 0 || size > most * superblock.blockSize) {
      throw damage("has an impossible size");
    }
  }

  private long extra(int field) {
    return field + 4 <= fieldsEnd(raw) ? raw.u32(field) : 0;
  }

  private static int type(Struct raw) {
    return raw.u16(MODE) >> 12;
  }

  private static int fieldsEnd(Struct raw) {
    return raw.length() == OLD_SIZE ? OLD_SIZE : OLD_SIZE + raw.u16(EXTRA_LENGTH);
  }

  private static boolean hasRightChecksum(Struct raw, long seed) {
    Struct summed = raw.without16(CHECKSUM);
    if (fieldsEnd(raw) < CHECKSUM_HIGH + 2) {
      return (summed.crc32c(seed) & 0xffff) == raw.u16(CHECKSUM);
    }
    long stored = (long) raw.u16(CHECKSUM_HIGH) << 16 | raw.u16(CHECKSUM);
    return summed.without16(CHECKSUM_HIGH).crc32c(seed) == stored;
  }
}
