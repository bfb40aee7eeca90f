package mbrfs.tree;

/** What {@code df} shows for a name. */
public record Space(int blockSize, long blocks, long freeBlocks) {
  private static final int SECTOR = 512;

  static Space ofBytes(long bytes, long freeBytes) {
    return new Space(SECTOR, bytes / SECTOR, freeBytes / SECTOR);
  }
}
