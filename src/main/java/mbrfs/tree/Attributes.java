package mbrfs.tree;

import java.time.Instant;

/**
 * What {@code stat} says of a name.
 *
 * @param isWritable whether the caller could write it here, whatever its permissions say
 */
public record Attributes(
    boolean isDirectory, boolean isWritable, long size, Instant modified, Inode inode) {
  /**
   * What Linux keeps of a file beside that.
   *
   * @param number the same for all names of one file, or cp would truncate its own source
   */
  public record Inode(long number, int permissions, int links, boolean isLink) {}

  /** Numbers from here on are those of files in partitions. */
  static final long FIRST_IN_VOLUMES = 1L << 48;

  public Attributes(boolean isDirectory, boolean isWritable, long size, Instant modified) {
    this(
        isDirectory,
        isWritable,
        size,
        modified,
        new Inode(1, (isDirectory ? 0555 : 0444) | (isWritable ? 0200 : 0), 1, false));
  }

  public Attributes withSize(long bytes) {
    return new Attributes(isDirectory, isWritable, bytes, modified, inode);
  }

  /** A view has no identity but its path. */
  Attributes numberedBy(String path) {
    long hash = path.chars().asLongStream().reduce(0, (sum, c) -> sum * 1_000_003 + c);
    long number = 1 + Math.floorMod(hash, FIRST_IN_VOLUMES - 1);
    Inode own = new Inode(number, inode.permissions, inode.links, inode.isLink);
    return new Attributes(isDirectory, isWritable, size, modified, own);
  }
}
