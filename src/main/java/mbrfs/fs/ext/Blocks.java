package mbrfs.fs.ext;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.disk.Disk;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/** The volume's blocks from one refresh to the next. Every read of the disk goes through here. */
final class Blocks {
  private static final int CACHE_BYTES = 1 << 20;
  private static final int FOLDER_BYTES = 1 << 20;

  final Superblock superblock;
  final Groups groups;
  final int size;

  private final Disk partition;
  private final Cache<Long, Struct> cache = new Cache<>(CACHE_BYTES, Struct::length);

  /** Taking a block apart costs far more than finding a name in it. */
  private final Cache<Long, FolderBlock> folderBlocks =
      new Cache<>(FOLDER_BYTES, FolderBlock::weight);

  Blocks(Disk partition) throws IOException {
    this.partition = partition;
    superblock = new Superblock(rawSuperblock(partition));
    groups = new Groups(superblock);
    size = superblock.blockSize;
  }

  static Struct rawSuperblock(Disk partition) throws IOException {
    return struct(partition, Superblock.OFFSET, Superblock.LENGTH);
  }

  /** A block of metadata, whose number the caller has checked. */
  Struct get(long block) throws IOException {
    Struct bytes = cache.get(block);
    if (bytes == null) {
      bytes = struct(partition, block * size, size);
      cache.put(block, bytes);
    }
    return bytes;
  }

  /** One of a folder's blocks, whose number the caller has checked. */
  FolderBlock ofFolder(Inode folder, long block, boolean isFirst) throws IOException {
    FolderBlock known = folderBlocks.get(block);
    if (known == null || !known.wasReadAs(folder, isFirst)) {
      known = FolderBlock.of(superblock, folder, get(block), isFirst);
      folderBlocks.put(block, known);
    }
    return known;
  }

  /** The block of metadata that a pointer of this inode leads to. */
  Struct follow(long inode, long block) throws IOException {
    requireUsable(inode, block, 1);
    return get(block);
  }

  void requireUsable(long inode, long block, long count) throws VolumeException {
    if (block < 0 || block > superblock.blocks - count) {
      throw Damage.inInode(inode, "points outside the volume");
    }
    if (groups.touchesHead(block, count)) {
      throw Damage.inInode(inode, "points at a superblock or the group descriptors");
    }
  }

  /** Reads file data, which is not kept. */
  void read(long offset, ByteBuffer into) throws IOException {
    read(partition, offset, into);
  }

  private static Struct struct(Disk partition, long offset, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    read(partition, offset, bytes);
    return new Struct(bytes.clear());
  }

  private static void read(Disk partition, long offset, ByteBuffer into) throws IOException {
    try {
      partition.read(offset, into);
    } catch (EOFException e) {
      throw new VolumeException(
          Problem.DAMAGED,
          "the ext volume is damaged: it goes on past the end of the partition; give the partition"
              + " or the image its full size");
    }
  }
}
