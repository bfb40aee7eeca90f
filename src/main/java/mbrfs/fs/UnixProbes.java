package mbrfs.fs;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;

/** JFS, UFS and minix. */
final class UnixProbes {
  private static final int JFS_SUPERBLOCK = 0x8000;
  private static final int JFS_BACKUP = 0xf000;

  private static final long UFS1 = 0x00011954;
  private static final long UFS2 = 0x19540119;
  private static final int UFS_MAGIC = 1372;
  private static final long UFS_GROUP = 0x090255;

  private static final int MINIX_SUPERBLOCK = 0x400;

  private UnixProbes() {}

  static Optional<Signature> jfs(Window range) throws IOException {
    Window head = range.from(JFS_SUPERBLOCK);
    if (!head.has(0, "JFS1")
        || head.u32(16) < 512
        || head.u32(16) != StatedSize.power(head.u16(20))) {
      return Optional.empty();
    }
    // Its count leaves out the room for fsck and the log, which follow.
    long blocks = Math.max(jfsExtentEnd(head, 72), jfsExtentEnd(head, 80));
    long bytes = StatedSize.product(head.u64(8), head.u32(24));
    FileSystem volume = new FileSystem("jfs", Family.LINUX, head.text(152, 16), head.uuid(136));
    return Optional.of(
        Signature.of(volume, JFS_SUPERBLOCK, 4)
            .sized(Math.max(bytes, StatedSize.product(blocks, head.u32(16))))
            .intactIf(() -> range.has(JFS_BACKUP, "JFS1"))
            .sparing(0, JFS_SUPERBLOCK));
  }

  private static long jfsExtentEnd(Window head, int at) throws IOException {
    return ((long) head.u8(at + 3) << 32 | head.u32(at + 4)) + (head.u32(at) & 0xffffff);
  }

  static Optional<Signature> ufs(Window range) throws IOException {
    for (int offset : new int[] {0x2000, 0x10000}) {
      long little = range.u32(offset + UFS_MAGIC);
      Window head = range.from(offset).bigEndian(little != UFS1 && little != UFS2);
      long magic = head.u32(UFS_MAGIC);
      if ((magic == UFS1 || magic == UFS2) && hasUfsBlocks(head)) {
        return Optional.of(ufsAt(head, magic == UFS2));
      }
    }
    return Optional.empty();
  }

  private static boolean hasUfsBlocks(Window head) throws IOException {
    long fragment = head.u32(52);
    return fragment >= 512 && Long.bitCount(fragment) == 1 && Long.bitCount(head.u32(48)) == 1;
  }

  private static Signature ufsAt(Window head, boolean second) throws IOException {
    long id = head.u32(144) << 32 | head.u32(148);
    String uuid = id == 0 ? "" : HexFormat.of().toHexDigits(id);
    FileSystem volume = new FileSystem("ufs", Family.OTHER, second ? head.text(680, 32) : "", uuid);
    long fragment = head.u32(52);
    Window firstGroup = head.from(head.u32(12) * fragment - head.position());
    return Signature.of(volume, head.position() + UFS_MAGIC, 4)
        .sized(StatedSize.product(second ? head.u64(1080) : head.u32(36), fragment))
        .intactIf(() -> firstGroup.u32(4) == UFS_GROUP);
  }

  static Optional<Signature> minix(Window range) throws IOException {
    for (boolean big : new boolean[] {false, true}) {
      Window head = range.from(MINIX_SUPERBLOCK).bigEndian(big);
      int magic = head.u16(16);
      boolean first = magic == 0x137f || magic == 0x138f;
      Optional<Signature> found = Optional.empty();
      if (first || magic == 0x2468 || magic == 0x2478) {
        long zones = first ? head.u16(2) : head.u32(20);
        found = minixWith(head.from(4), head.u16(0), zones, 1024, 16);
      } else if (head.u16(24) == 0x4d5a) {
        found = minixWith(head.from(6), head.u32(0), head.u32(20), head.u16(28), 24);
      }
      if (found.isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }

  /** The magic has two bytes, so the bitmaps must fit the counts and lead to a root folder. */
  private static Optional<Signature> minixWith(
      Window sizes, long inodes, long zones, long block, int magicAt) throws IOException {
    long inodeMap = sizes.u16(0);
    long zoneMap = sizes.u16(2);
    long firstZone = sizes.u16(4);
    long bits = block * Byte.SIZE;
    boolean fits =
        inodes > 0
            && inodes < inodeMap * bits
            && firstZone < zones
            && zones - firstZone < zoneMap * bits
            && sizes.u16(6) == 0
            && Long.bitCount(block) == 1;
    if (!fits || sizes.u16((2 + inodeMap + zoneMap) * block - sizes.position()) >> 12 != 4) {
      return Optional.empty();
    }
    return Optional.of(
        Signature.of(new FileSystem("minix", Family.LINUX, "", ""), MINIX_SUPERBLOCK + magicAt, 2)
            .sized(zones * block)
            .sparing(0, MINIX_SUPERBLOCK));
  }
}
