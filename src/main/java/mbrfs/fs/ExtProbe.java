package mbrfs.fs;

import java.io.IOException;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;
import mbrfs.fs.Signature.Magic;

/** ext2, ext3, ext4 and their external journal. */
final class ExtProbe {
  private static final int SUPERBLOCK = 0x400;
  private static final int MAGIC = 0x38;
  private static final int MAX_BLOCK_SHIFT = 6;

  private static final int HAS_JOURNAL = 0x4;
  private static final int NEEDS_RECOVERY = 0x4;
  private static final int IS_JOURNAL = 0x8;
  private static final int META_GROUPS = 0x10;
  private static final int WIDE = 0x80;
  private static final int EXT3_INCOMPATIBLE = 0x16;
  private static final int EXT3_READ_ONLY = 0x7;
  private static final int BIG_CLUSTERS = 0x200;
  private static final int GROUP_CHECKSUMS = 0x410;
  private static final int BITMAP_UNUSED = 0x2;
  private static final int FOR_TESTING = 0x4;

  private final Window range;
  private final Window head;
  private final long block;
  private final long features;

  private ExtProbe(Window range) throws IOException {
    this.range = range;
    this.head = range.from(SUPERBLOCK);
    this.block = StatedSize.power(10 + head.u32(0x18));
    this.features = head.u32(0x60);
  }

  static Optional<Signature> in(Window range) throws IOException {
    // Two bytes of magic turn up by chance, so the block size must make sense as well.
    boolean found =
        range.u16(SUPERBLOCK + MAGIC) == 0xef53
            && range.u32(SUPERBLOCK + 0x18) <= MAX_BLOCK_SHIFT
            && range.length() >= 2 * SUPERBLOCK;
    return found ? Optional.of(new ExtProbe(range).signature()) : Optional.empty();
  }

  private Signature signature() throws IOException {
    FileSystem volume = new FileSystem(name(), Family.LINUX, head.text(0x78, 16), head.uuid(0x68));
    long blocks = head.u32(4) | (has(WIDE) ? head.u32(0x150) << 32 : 0);
    Signature found =
        Signature.of(volume, SUPERBLOCK + MAGIC, 2)
            .sized(StatedSize.product(blocks, block))
            .sparing(0, SUPERBLOCK);
    return has(IS_JOURNAL) ? found : found.intactIf(this::hasRoot).sparing(this::isSpare);
  }

  private boolean has(int feature) {
    return (features & feature) != 0;
  }

  private String name() throws IOException {
    if (has(IS_JOURNAL)) {
      return "jbd";
    }
    if ((features & ~EXT3_INCOMPATIBLE) != 0 || (head.u32(0x64) & ~EXT3_READ_ONLY) != 0) {
      return (head.u32(0x160) & FOR_TESTING) != 0 ? "ext4dev" : "ext4";
    }
    return (head.u32(0x5c) & HAS_JOURNAL) != 0 ? "ext3" : "ext2";
  }

  private Window descriptor(long group) throws IOException {
    long first = (SUPERBLOCK / block + 1) * block;
    return range.from(first + group * (has(WIDE) ? head.u16(0xfe) : 32));
  }

  /** What the block number in a group's descriptor leads to. */
  private Window follow(Window descriptor, int field) throws IOException {
    long number = descriptor.u32(field) | (has(WIDE) ? descriptor.u32(field + 32) << 32 : 0);
    return range.from(StatedSize.product(number, block));
  }

  /** The second inode is the root folder. */
  private boolean hasRoot() throws IOException {
    Window inodes = follow(descriptor(0), 8);
    Window root = inodes.from(head.u32(0x4c) == 0 ? 128 : head.u16(0x58));
    return inodes.position() > 0 && root.u16(0) >> 12 == 4 && root.u16(26) > 0;
  }

  private boolean isSpare(Magic magic) throws IOException {
    long perGroup = head.u32(0x20);
    long number = magic.offset() / block - head.u32(0x14);
    // A journal that awaits its replay may know of more blocks than the bitmaps do.
    boolean plain = !has(NEEDS_RECOVERY | META_GROUPS) && (head.u32(0x64) & BIG_CLUSTERS) == 0;
    if (!plain || perGroup == 0 || number < 0) {
      return false;
    }
    Window group = descriptor(number / perGroup);
    if ((head.u32(0x64) & GROUP_CHECKSUMS) != 0 && (group.u16(18) & BITMAP_UNUSED) != 0) {
      return true;
    }
    long bit = number % perGroup;
    Window bitmap = follow(group, 0);
    return bitmap.position() > 0
        && bitmap.position() + block <= range.length()
        && (bitmap.u8(bit / Byte.SIZE) >> (bit % Byte.SIZE) & 1) == 0;
  }
}
