package mbrfs.fs.ext;

/** Where the superblock, the group descriptors and their backups lie: at the heads of groups. */
final class Groups {
  private final Superblock superblock;
  private final int descriptorsPerBlock;

  Groups(Superblock superblock) {
    this.superblock = superblock;
    descriptorsPerBlock = superblock.blockSize / superblock.descriptorSize;
  }

  long descriptorBlock(long group) {
    long index = group / descriptorsPerBlock;
    return isInMetaGroup(group)
        ? afterSuperblock(index * descriptorsPerBlock)
        : afterSuperblock(0) + index;
  }

  int descriptorOffset(long group) {
    return (int) (group % descriptorsPerBlock) * superblock.descriptorSize;
  }

  boolean touchesHead(long block, long count) {
    long group = Math.max(0, block - superblock.firstBlock) / superblock.blocksPerGroup;
    if (block < afterHead(group)) {
      return true;
    }
    for (group++; start(group) < block + count; group++) {
      if (afterHead(group) > start(group)) {
        return true;
      }
    }
    return false;
  }

  private long start(long group) {
    return superblock.firstBlock + group * superblock.blocksPerGroup;
  }

  private long afterSuperblock(long group) {
    if (group == 0) {
      // With bigalloc and blocks of 1 KiB, the group starts a block before its superblock.
      return Superblock.OFFSET / superblock.blockSize + 1L;
    }
    return start(group) + (hasSuperblock(group) ? 1 : 0);
  }

  private long afterHead(long group) {
    if (isInMetaGroup(group)) {
      long place = group % descriptorsPerBlock;
      return afterSuperblock(group) + (place <= 1 || place == descriptorsPerBlock - 1 ? 1 : 0);
    }
    return afterSuperblock(group) + (hasSuperblock(group) ? tableBlocks() : 0);
  }

  /** The length of the descriptor table that follows a superblock. */
  private long tableBlocks() {
    return superblock.has(Feature.META_BG)
        ? superblock.firstMetaGroup()
        : (superblock.groups() - 1) / descriptorsPerBlock + 1 + superblock.spareDescriptorBlocks();
  }

  private boolean isInMetaGroup(long group) {
    return superblock.has(Feature.META_BG)
        && group / descriptorsPerBlock >= superblock.firstMetaGroup();
  }

  private boolean hasSuperblock(long group) {
    if (group == 0) {
      return true;
    }
    if (superblock.has(Feature.SPARSE_SUPER2)) {
      return superblock.namesAsBackup(group);
    }
    return !superblock.has(Feature.SPARSE_SUPER)
        || isPower(group, 3)
        || isPower(group, 5)
        || isPower(group, 7);
  }

  private static boolean isPower(long value, int base) {
    long power = 1;
    while (power < value) {
      power *= base;
    }
    return power == value;
  }
}
