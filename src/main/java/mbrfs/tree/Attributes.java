package mbrfs.tree;

import java.io.IOException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What {@code stat} says of a name.
 *
 * @param isWritable whether the caller could write it here, whatever its permissions say
 * @param footprint null for a file that knows no holes
 */
public record Attributes(
    boolean isDirectory,
    boolean isWritable,
    long size,
    Instant modified,
    Inode inode,
    @Nullable Footprint footprint) {
  /** Counts only when asked, since few who want a file's attributes want this. */
  public interface Footprint {
    /** How many of the file's first bytes lie in no hole. It may be too many, but never too few. */
    long dataBytes(long size) throws IOException;
  }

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

  public Attributes(
      boolean isDirectory, boolean isWritable, long size, Instant modified, Inode inode) {
    this(isDirectory, isWritable, size, modified, inode, null);
  }

  public Attributes withSize(long bytes) {
    return new Attributes(isDirectory, isWritable, bytes, modified, inode, footprint);
  }

  Attributes withFootprint(Footprint own) {
    return new Attributes(isDirectory, isWritable, size, modified, inode, own);
  }

  /** The size less the holes. Where the image fails, it is the size, and reading will say why. */
  public long dataBytes() {
    try {
      return footprint == null ? size : footprint.dataBytes(size);
    } catch (IOException e) {
      return size;
    }
  }

  /** Whether it lies under {@code files/}. */
  public boolean isInPartition() {
    return inode.number >= FIRST_IN_VOLUMES;
  }

  /** A view has no identity but its path. */
  Attributes numberedBy(String path) {
    long hash = path.chars().asLongStream().reduce(0, (sum, c) -> sum * 1_000_003 + c);
    long number = 1 + Math.floorMod(hash, FIRST_IN_VOLUMES - 1);
    Inode own = new Inode(number, inode.permissions, inode.links, inode.isLink);
    return new Attributes(isDirectory, isWritable, size, modified, own, footprint);
  }
}
