package mbrfs.fs.ext;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;

/**
 * What one superblock, the first or a backup, says of where its file system lies, and how much of
 * that is still there. Unlike {@link ExtVolume}, it needs no known start and no sound volume.
 */
public final class ExtOutline {
  /** How many of the backup superblocks that were sought are in place. */
  public record Backups(int present, int sought) {}

  /** The size of a superblock, and the offset of the first. */
  public static final int SUPERBLOCK = 1024;

  /** Where a superblock has the number of the group that it lies in. */
  public static final int GROUP_FIELD = 0x5a;

  private static final List<Long> BACKUP_GROUPS = List.of(1L, 3L, 5L, 7L, 9L, 25L, 27L, 49L, 81L);
  private static final int SPARSE_SUPER2 = 0x200;
  private static final int META_BG = 0x10;
  private static final int WIDE = 0x80;
  private static final int BLOCK_UNINIT = 2;
  private static final int EXTENTS = 0x80000;
  private static final int INLINE = 0x10000000;
  private static final int FLEX_GROUPS = 16;

  private final Disk disk;
  private final long position;
  private final Bytes fields;

  private ExtOutline(Disk disk, long position, Bytes fields) {
    this.disk = disk;
    this.position = position;
    this.fields = fields;
  }

  /** {@code position} is that of the superblock itself, in bytes. */
  public static Optional<ExtOutline> at(Disk disk, long position) throws IOException {
    Bytes fields = peek(disk, position, SUPERBLOCK);
    boolean believable =
        fields.u16(0x38) == 0xef53
            && fields.u32(0x18) <= 6
            && fields.u32(0x14) <= 1
            && fields.u32(0x20) >= 8
            && fields.u32(0x20) <= 1 << 28
            && fields.u32(0x28) > 0;
    return Optional.of(new ExtOutline(disk, position, fields))
        .filter(outline -> believable && outline.start() >= 0);
  }

  private static Bytes peek(Disk disk, long offset, int length) throws IOException {
    return Bytes.of(disk.contains(offset, length) ? disk.read(offset, length) : new byte[length]);
  }

  public boolean isBackup() {
    return fields.u16(GROUP_FIELD) != 0;
  }

  /** The file system's first byte on the disk. */
  public long start() {
    return position - (isBackup() ? firstBlock(fields.u16(GROUP_FIELD)) * blockSize() : SUPERBLOCK);
  }

  public int blockSize() {
    return 1024 << (int) fields.u32(0x18);
  }

  /** The block that holds this superblock. */
  public long block() {
    return (position - start()) / blockSize();
  }

  /** Whether it was formatted after the other was last used, as far as both say. */
  public boolean isNewerThan(ExtOutline other) {
    long used = Math.max(other.fields.u32(0x2c), other.fields.u32(0x30));
    // A backup keeps the time of formatting, however long the file system was in use.
    return used != 0 && !other.isBackup() && fields.u32(0x108) > used;
  }

  private long firstBlock(long group) {
    return group * fields.u32(0x20) + fields.u32(0x14);
  }

  /** Those that lie behind the end of a cut image are not sought. */
  public Backups backups() throws IOException {
    List<Long> groups =
        (fields.u32(0x5c) & SPARSE_SUPER2) == 0
            ? BACKUP_GROUPS
            : List.of(fields.u32(0x24c) & 0xffff, fields.u32(0x250) & 0xffff);
    long blocks = fields.u32(4) | (isWide() ? fields.u32(0x150) << 32 : 0);
    int present = 0;
    int sought = 0;
    for (long group : groups) {
      long at = start() + firstBlock(group) * blockSize();
      if (group > 0 && firstBlock(group) < blocks && disk.contains(at, SUPERBLOCK)) {
        Bytes copy = peek(disk, at, SUPERBLOCK);
        boolean same = copy.u16(0x38) == 0xef53 && copy.u32(0x108) == fields.u32(0x108);
        present += same && copy.u16(GROUP_FIELD) == group ? 1 : 0;
        sought++;
      }
    }
    return new Backups(present, sought);
  }

  /** The copy of a superblock in a journal leads to no root folder. */
  public boolean hasRoot() throws IOException {
    Bytes inode = peek(disk, place(descriptor(0), 8) + inodeSize(), 128);
    if ((inode.u16(0) & 0xf000) != 0x4000) {
      return false;
    }
    boolean extents = (inode.u32(0x20) & EXTENTS) != 0;
    if ((inode.u32(0x20) & INLINE) != 0 || (extents && inode.u16(0x2e) > 0)) {
      return true;
    }
    long block = extents ? inode.u32(0x3c) | (long) inode.u16(0x3a) << 32 : inode.u32(0x28);
    Bytes first = peek(disk, start() + block * blockSize(), 12);
    return first.u32(0) == 2 && first.u8(8) == '.';
  }

  /** Whether this byte of the disk is, by the bitmaps, part of a file or of the journal. */
  public boolean hasFileAt(long offset) throws IOException {
    long block = (offset - start()) / blockSize() - fields.u32(0x14);
    long group = block / fields.u32(0x20);
    long index = block % fields.u32(0x20);
    boolean reachable = (fields.u32(0x60) & META_BG) == 0 || group < blockSize() / descriptorSize();
    if (index < 1 || !reachable || isInInodeTable(offset, group)) {
      return false;
    }
    Bytes descriptor = descriptor(group);
    // With bigalloc, a bit stands for several blocks.
    long bit = index >> Math.max(0, Math.min(16, fields.u32(0x1c) - fields.u32(0x18)));
    return (isBackup() || (descriptor.u16(0x12) & BLOCK_UNINIT) == 0)
        && (peek(disk, place(descriptor, 0) + bit / 8, 1).u8(0) >> (bit % 8) & 1) != 0;
  }

  private boolean isInInodeTable(long offset, long group) throws IOException {
    for (int i = 0; i < FLEX_GROUPS; i++) {
      Bytes descriptor = descriptor(group - group % FLEX_GROUPS + i);
      long into = offset - place(descriptor, 8);
      if (descriptor.u32(8) != 0 && into >= 0 && into < fields.u32(0x28) * inodeSize()) {
        return true;
      }
    }
    return false;
  }

  /** From the table that follows this superblock. */
  private Bytes descriptor(long group) throws IOException {
    return peek(disk, start() + (block() + 1) * blockSize() + group * descriptorSize(), 64);
  }

  private long place(Bytes descriptor, int field) {
    long high = descriptorSize() >= 64 ? descriptor.u16(field + 0x20) & 0xfff : 0;
    return start() + (descriptor.u32(field) | high << 32) * blockSize();
  }

  private boolean isWide() {
    return (fields.u32(0x60) & WIDE) != 0;
  }

  private int descriptorSize() {
    return isWide() ? Math.max(32, fields.u16(0xfe)) : 32;
  }

  private int inodeSize() {
    return fields.u32(0x4c) == 0 ? 128 : fields.u16(0x58);
  }
}
