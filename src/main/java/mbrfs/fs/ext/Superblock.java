package mbrfs.fs.ext;

import java.util.Arrays;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeException;

/** A volume's geometry and features, checked so that no sum built on them overflows. */
final class Superblock {
  static final int OFFSET = 1024;
  static final int LENGTH = 1024;

  private static final int INODES = 0x0;
  private static final int BLOCKS = 0x4;
  private static final int FREE_BLOCKS = 0xc;
  private static final int FIRST_BLOCK = 0x14;
  private static final int LOG_BLOCK_SIZE = 0x18;
  private static final int LOG_CLUSTER_SIZE = 0x1c;
  private static final int BLOCKS_PER_GROUP = 0x20;
  private static final int INODES_PER_GROUP = 0x28;
  private static final int MAGIC = 0x38;
  private static final int REVISION = 0x4c;
  private static final int FIRST_INODE = 0x54;
  private static final int INODE_SIZE = 0x58;
  private static final int UUID = 0x68;
  private static final int SPARE_DESCRIPTOR_BLOCKS = 0xce;
  private static final int DESCRIPTOR_SIZE = 0xfe;
  private static final int FIRST_META_GROUP = 0x104;
  private static final int CREATED = 0x108;
  private static final int BLOCKS_HIGH = 0x150;
  private static final int FREE_BLOCKS_HIGH = 0x158;
  private static final int OVERHEAD_CLUSTERS = 0x248;
  private static final int BACKUP_GROUPS = 0x24c;
  private static final int PROJECT_INODE = 0x26c;
  private static final int CHECKSUM_SEED = 0x270;
  private static final int ORPHAN_INODE = 0x280;
  private static final int CHECKSUM = 0x3fc;

  private static final int OLD_FIRST_INODE = 11;
  private static final long MOST_BLOCKS = 1L << 46;

  final int blockSize;
  final long blocks;
  final long firstBlock;
  final long blocksPerGroup;
  final long inodes;
  final long inodesPerGroup;
  final int inodeSize;
  final int descriptorSize;
  final long checksumSeed;

  private final Struct raw;
  private final long blocksPerCluster;
  private final long firstInode;

  Superblock(Struct raw) throws VolumeException {
    this.raw = raw;
    requireReadable(raw);
    long logBlock = raw.u32(LOG_BLOCK_SIZE);
    long logCluster = Feature.BIGALLOC.isIn(raw) ? raw.u32(LOG_CLUSTER_SIZE) : logBlock;
    require(logBlock <= 6 && logBlock <= logCluster && logCluster <= 20, "block size");
    boolean isOld = raw.u32(REVISION) == 0;
    boolean isWide = Feature.WIDE.isIn(raw);
    blockSize = 1024 << logBlock;
    blocksPerCluster = 1L << (logCluster - logBlock);
    blocks = isWide ? raw.u64(BLOCKS, BLOCKS_HIGH) : raw.u32(BLOCKS);
    firstBlock = raw.u32(FIRST_BLOCK);
    blocksPerGroup = raw.u32(BLOCKS_PER_GROUP);
    inodes = raw.u32(INODES);
    inodesPerGroup = raw.u32(INODES_PER_GROUP);
    firstInode = isOld ? OLD_FIRST_INODE : raw.u32(FIRST_INODE);
    inodeSize = isOld ? Inode.OLD_SIZE : raw.u16(INODE_SIZE);
    descriptorSize = isWide ? raw.u16(DESCRIPTOR_SIZE) : 32;
    checksumSeed =
        Feature.METADATA_CSUM_SEED.isIn(raw) ? raw.u32(CHECKSUM_SEED) : uuid().crc32c(-1);
    requireGeometry();
  }

  static boolean needsReplay(Struct raw) {
    return hasMagic(raw) && Feature.NEEDS_RECOVERY.isIn(raw);
  }

  boolean has(Feature feature) {
    return feature.isIn(raw);
  }

  Struct uuid() {
    return raw.slice(UUID, 16);
  }

  long groups() {
    return (blocks - firstBlock + blocksPerGroup - 1) / blocksPerGroup;
  }

  long firstMetaGroup() {
    return raw.u32(FIRST_META_GROUP);
  }

  int spareDescriptorBlocks() {
    return raw.u16(SPARE_DESCRIPTOR_BLOCKS);
  }

  boolean namesAsBackup(long group) {
    return group == raw.u32(BACKUP_GROUPS) || group == raw.u32(BACKUP_GROUPS + 4);
  }

  /** Whether the volume keeps this inode for itself, as it does the root and the journal. */
  boolean isReserved(long inode) {
    return inode < firstInode
        || has(Feature.PROJECT) && inode == raw.u32(PROJECT_INODE)
        || has(Feature.ORPHAN_FILE) && inode == raw.u32(ORPHAN_INODE);
  }

  /** Like the kernel, it leaves out the metadata, where the superblock has counted that. */
  Volume.Space space() {
    long overhead = raw.u32(OVERHEAD_CLUSTERS) * blocksPerCluster;
    long total = overhead < blocks ? blocks - overhead : blocks;
    long free = has(Feature.WIDE) ? raw.u64(FREE_BLOCKS, FREE_BLOCKS_HIGH) : raw.u32(FREE_BLOCKS);
    return new Volume.Space(blockSize, total, Math.max(0, Math.min(free, total)));
  }

  boolean isSameVolume(Superblock other) {
    return Arrays.equals(identity(), other.identity());
  }

  /** Most features are left out: the kernel turns them on as it goes, and they are read anew. */
  private long[] identity() {
    return new long[] {
      raw.u64(UUID, UUID + 4),
      raw.u64(UUID + 8, UUID + 12),
      raw.u32(CREATED),
      blockSize,
      blocks,
      blocksPerGroup,
      blocksPerCluster,
      inodes,
      inodeSize,
      descriptorSize,
      has(Feature.META_BG) ? firstMetaGroup() : -1
    };
  }

  private static boolean hasMagic(Struct raw) {
    return raw.u16(MAGIC) == 0xef53;
  }

  private static void requireReadable(Struct raw) throws VolumeException {
    if (!hasMagic(raw)) {
      throw Damage.of("it has no superblock");
    }
    if (Feature.METADATA_CSUM.isIn(raw) && raw.slice(0, CHECKSUM).crc32c(-1) != raw.u32(CHECKSUM)) {
      throw Damage.of("the superblock has a wrong checksum");
    }
    if (raw.u32(REVISION) > 1) {
      throw Feature.unsupported("the ext volume is of revision " + raw.u32(REVISION));
    }
    Feature.requireKnown(raw);
  }

  private void requireGeometry() throws VolumeException {
    require(firstBlock == (blockSize * blocksPerCluster == OFFSET ? 1 : 0), "first block");
    require(within(blocks, firstBlock + 1, MOST_BLOCKS), "block count");
    require(within(blocksPerGroup, 8, 8L * blockSize * blocksPerCluster), "group size");
    require(within(inodesPerGroup, 1, 8L * blockSize), "count of inodes in a group");
    require(inodes % inodesPerGroup == 0 && inodes / inodesPerGroup == groups(), "inode count");
    require(within(firstInode, OLD_FIRST_INODE, inodes), "first inode");
    require(isSize(inodeSize, Inode.OLD_SIZE, blockSize), "inode size");
    require(isSize(descriptorSize, has(Feature.WIDE) ? 64 : 32, 1024), "descriptor size");
  }

  private static boolean isSize(int value, int least, int most) {
    return Integer.bitCount(value) == 1 && within(value, least, most);
  }

  private static boolean within(long value, long least, long most) {
    return least <= value && value <= most;
  }

  private static void require(boolean isPossible, String field) throws VolumeException {
    if (!isPossible) {
      throw Damage.of("the superblock has an impossible " + field);
    }
  }
}
