package mbrfs.fs;

import java.io.IOException;
import java.util.OptionalLong;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;

/** How many bytes a file system says that it has. */
public final class StatedSize {
  private static final int HEAD_BYTES = 512;

  /** More is damage, and sums with it could overflow. */
  private static final long MAX_BYTES = 1L << 60;

  private static final int EXT_64BIT = 0x80;
  private static final int SWAP_PAGE = 4096;

  private StatedSize() {}

  /** Empty where it does not say, as LUKS does not. */
  public static OptionalLong of(FileSystem found, Disk disk, long start) throws IOException {
    long at = start + headOffset(found.name());
    return disk.contains(at, HEAD_BYTES)
        ? in(found.name(), Bytes.of(disk.read(at, HEAD_BYTES)))
        : OptionalLong.empty();
  }

  private static int headOffset(String name) {
    return switch (name) {
      case "ext2", "ext3", "ext4", "f2fs", "erofs", "swap" -> 0x400;
      case "iso9660" -> 0x8000;
      case "btrfs" -> 0x10000;
      default -> 0;
    };
  }

  private static OptionalLong in(String name, Bytes head) {
    return switch (name) {
      case "fat12", "fat16", "fat32" -> product(fatSectors(head), head.u16(11));
      case "exfat" -> product(head.u64(72), power(head.u8(108)));
      // Its count leaves out the backup boot sector, which follows.
      case "ntfs" -> product(head.u64(40) + 1, head.u16(11));
      case "ext2", "ext3", "ext4" -> product(extBlocks(head), power(10 + head.u32(0x18)));
      case "iso9660" -> product(head.u32(80), head.u16(128));
      case "xfs" ->
          product(Long.reverseBytes(head.u64(8)), Integer.reverseBytes((int) head.u32(4)));
      // That of this device: the file system may have others.
      case "btrfs" -> product(head.u64(0xd1), 1);
      case "squashfs" -> product(head.u16(28) == 4 ? head.u64(40) : 0, 1);
      case "f2fs" -> product(head.u64(36), power(head.u32(16)));
      case "erofs" -> product(head.u32(36), power(head.u8(12)));
      case "swap" -> product(head.u32(4) + 1, SWAP_PAGE);
      default -> OptionalLong.empty();
    };
  }

  private static long fatSectors(Bytes head) {
    return head.u16(19) != 0 ? head.u16(19) : head.u32(32);
  }

  private static long extBlocks(Bytes head) {
    return head.u32(4) | ((head.u32(0x60) & EXT_64BIT) != 0 ? head.u32(0x150) << 32 : 0);
  }

  private static long power(long shift) {
    return shift < Integer.SIZE ? 1L << shift : 0;
  }

  private static OptionalLong product(long count, long unit) {
    return count > 0 && unit > 0 && count <= MAX_BYTES / unit
        ? OptionalLong.of(count * unit)
        : OptionalLong.empty();
  }
}
