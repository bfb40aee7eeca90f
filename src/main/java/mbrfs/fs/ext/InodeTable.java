package mbrfs.fs.ext;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Finds an inode through its group's descriptor. */
final class InodeTable {
  private static final int TABLE = 0x8;
  private static final int FLAGS = 0x12;
  private static final int UNUSED = 0x1c;
  private static final int CHECKSUM = 0x1e;
  private static final int TABLE_HIGH = 0x28;
  private static final int UNUSED_HIGH = 0x32;

  private static final int NO_INODES_YET = 0x1;

  private InodeTable() {}

  /** Null where the inode is free. */
  static @Nullable Inode read(Blocks blocks, long number) throws IOException {
    Superblock superblock = blocks.superblock;
    if (number > superblock.inodes) {
      throw Damage.inInode(number, "is named but does not exist");
    }
    long group = (number - 1) / superblock.inodesPerGroup;
    long index = (number - 1) % superblock.inodesPerGroup;
    Struct descriptor = descriptor(blocks, group);
    if (index >= initialised(superblock, descriptor)) {
      return null;
    }
    long table =
        superblock.has(Feature.WIDE) ? descriptor.u64(TABLE, TABLE_HIGH) : descriptor.u32(TABLE);
    long offset = index * superblock.inodeSize;
    blocks.requireUsable(number, table, 1);
    Struct block = blocks.follow(number, table + offset / blocks.size);
    // The copy keeps a remembered inode from holding on to its whole block.
    Struct raw = block.slice((int) (offset % blocks.size), superblock.inodeSize).copy();
    return Inode.parse(superblock, number, raw);
  }

  private static Struct descriptor(Blocks blocks, long group) throws IOException {
    Superblock superblock = blocks.superblock;
    long block = blocks.groups.descriptorBlock(group);
    if (block >= superblock.blocks) {
      throw Damage.of("the descriptor of group " + group + " lies outside the volume");
    }
    Struct descriptor =
        blocks.get(block).slice(blocks.groups.descriptorOffset(group), superblock.descriptorSize);
    if (isGuarded(superblock)
        && checksum(superblock, Struct.ofInt(group), descriptor) != descriptor.u16(CHECKSUM)) {
      throw Damage.of("the descriptor of group " + group + " has a wrong checksum");
    }
    return descriptor;
  }

  /** Beyond this many inodes, a table may hold whatever the disk held before. */
  private static long initialised(Superblock superblock, Struct descriptor) {
    if (!isGuarded(superblock)) {
      return superblock.inodesPerGroup;
    }
    long high = superblock.has(Feature.WIDE) ? descriptor.u16(UNUSED_HIGH) : 0;
    long unused = high << 16 | descriptor.u16(UNUSED);
    return (descriptor.u16(FLAGS) & NO_INODES_YET) != 0 ? 0 : superblock.inodesPerGroup - unused;
  }

  private static boolean isGuarded(Superblock superblock) {
    return superblock.has(Feature.METADATA_CSUM) || superblock.has(Feature.UNINIT_BG);
  }

  private static long checksum(Superblock superblock, Struct group, Struct descriptor) {
    if (superblock.has(Feature.METADATA_CSUM)) {
      return descriptor.without16(CHECKSUM).crc32c(group.crc32c(superblock.checksumSeed)) & 0xffff;
    }
    int crc = descriptor.slice(0, CHECKSUM).crc16(group.crc16(superblock.uuid().crc16(0xffff)));
    return descriptor.slice(CHECKSUM + 2, descriptor.length() - CHECKSUM - 2).crc16(crc);
  }
}
