package mbrfs.fs;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;

/**
 * What a range of a disk is formatted as, told by its magic number.
 *
 * @param uuid as blkid spells it, or empty
 */
public record FileSystem(String name, Family family, String label, String uuid, Optional<Bpb> bpb) {
  /** File systems that share their partition types. */
  public enum Family {
    FAT(0x0c),
    NTFS(0x07),
    LINUX(0x83),
    SWAP(0x82),
    /** Found under all kinds of types, like those below. */
    ISO(-1),
    CONTAINER(-1);

    private final int usualType;

    Family(int usualType) {
      this.usualType = usualType;
    }

    /** Below 0 where there is none. */
    public int usualType() {
      return usualType;
    }
  }

  /** {@code labelAt} counts from the start of the volume, like {@code magicAt}. */
  private record Mark(
      String name, Family family, int magicAt, String magic, int labelAt, int labelLength) {
    boolean isAt(Disk disk, long offset, long length) throws IOException {
      return Math.max(magicAt + magic.length(), labelAt + labelLength) <= length
          && Bytes.of(disk.read(offset + magicAt, magic.length())).has(0, magic);
    }
  }

  private static final List<Mark> MARKS =
      List.of(
          new Mark("iso9660", Family.ISO, 0x8001, "CD001", 0x8028, 32),
          new Mark("LUKS", Family.CONTAINER, 0, "LUKS\u00ba\u00be", 0, 0),
          new Mark("LVM", Family.CONTAINER, 0x218, "LVM2 001", 0, 0),
          new Mark("xfs", Family.LINUX, 0, "XFSB", 108, 12),
          new Mark("squashfs", Family.LINUX, 0, "hsqs", 0, 0),
          new Mark("btrfs", Family.LINUX, 0x10040, "_BHRfS_M", 0x1012b, 256),
          new Mark("f2fs", Family.LINUX, 0x400, "\u0010 \u00f5\u00f2", 0, 0),
          new Mark("erofs", Family.LINUX, 0x400, "\u00e2\u00e1\u00f5\u00e0", 0x440, 16),
          new Mark("swap", Family.SWAP, 0xff6, "SWAPSPACE2", 0x41c, 16));

  private static final int HEAD_BYTES = 2048;
  private static final int EXT_SUPERBLOCK = 0x400;

  public static Optional<FileSystem> at(Disk disk, long offset, long length) throws IOException {
    if (length < Mbr.SIZE) {
      return Optional.empty();
    }
    Bytes bytes = Bytes.of(disk.read(offset, (int) Math.min(length, HEAD_BYTES)));
    Optional<Bpb> bpb = Bpb.decode(bytes.slice(0, Mbr.SIZE).toArray());
    if (bpb.isPresent()) {
      return Optional.of(withBpb(bpb.get(), bytes));
    }
    for (Mark mark : MARKS) {
      if (mark.isAt(disk, offset, length)) {
        Bytes name = Bytes.of(disk.read(offset + mark.labelAt(), mark.labelLength()));
        String label = name.text(0, name.length(), StandardCharsets.UTF_8);
        return Optional.of(new FileSystem(mark.name(), mark.family(), label, "", Optional.empty()));
      }
    }
    return length < HEAD_BYTES ? Optional.empty() : ext(bytes.slice(EXT_SUPERBLOCK, 1024));
  }

  private static FileSystem withBpb(Bpb bpb, Bytes head) {
    String name = bpb.family().name().toLowerCase(Locale.ROOT);
    Family family = bpb.family().isFat() ? Family.FAT : Family.NTFS;
    int serial = bpb.family() == Bpb.Family.FAT32 ? 67 : 39;
    String uuid =
        family == Family.FAT ? "%04X-%04X".formatted(head.u16(serial + 2), head.u16(serial)) : "";
    return new FileSystem(name, family, bpb.label(), uuid, Optional.of(bpb));
  }

  private static Optional<FileSystem> ext(Bytes superblock) {
    // Two bytes of magic turn up by chance, so the block size must make sense as well.
    if (superblock.u16(0x38) != 0xef53 || superblock.u32(0x18) > 6) {
      return Optional.empty();
    }
    boolean journal = (superblock.u32(0x5c) & 0x4) != 0;
    boolean newerThanExt3 = (superblock.u32(0x60) & ~0x1f) != 0;
    String name = newerThanExt3 ? "ext4" : journal ? "ext3" : "ext2";
    String label = superblock.text(0x78, 16, StandardCharsets.UTF_8);
    String uuid =
        superblock
            .slice(0x68, 16)
            .toString()
            .replaceFirst("(.{8})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-");
    return Optional.of(new FileSystem(name, Family.LINUX, label, uuid, Optional.empty()));
  }

  public boolean isExt() {
    return name.startsWith("ext");
  }

  /** The name, and the label if there is one. */
  public String description() {
    return label.isEmpty() ? name : name + " \"" + label + "\"";
  }
}
