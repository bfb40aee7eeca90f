package mbrfs.check;

import java.io.IOException;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;
import mbrfs.fs.FileSystem;
import mbrfs.fs.Signature;
import mbrfs.fs.Signatures;
import mbrfs.fs.StatedSize;
import mbrfs.fs.ext.ExtOutline;
import mbrfs.table.Extent;

/**
 * A file system at a place that no table vouches for. A magic number is not enough there, since
 * backups and journals have it too: what the header points to must be in place as well.
 *
 * @param extent only its first sector, unless it is {@code sized}
 */
public record VolumeStart(FileSystem content, Extent extent, boolean sized) {
  private static final int HEAD = 512;
  private static final int MIB = 1 << 20;
  private static final int PAGE = 4096;

  public static Optional<VolumeStart> at(Disk disk, long offset) throws IOException {
    long rest = disk.size() - offset;
    if (offset < 0 || offset % disk.sectorSize() != 0 || rest < disk.sectorSize()) {
      return Optional.empty();
    }
    Optional<FileSystem> found = FileSystem.at(disk, offset, rest);
    if (found.isPresent() && rest > 2 * MIB) {
      // A mark that is sought from the end of the range says nothing about this start.
      String name = found.get().name();
      Optional<FileSystem> shorter = FileSystem.at(disk, offset, rest - MIB);
      found = shorter.filter(other -> other.name().equals(name)).isPresent() ? found : shorter;
    }
    return found.isPresent() && isFirst(found.get(), disk, offset)
        ? Optional.of(of(found.get(), disk, offset))
        : Optional.empty();
  }

  /** For a file system that is known to start there. */
  public static VolumeStart of(FileSystem content, Disk disk, long offset) throws IOException {
    long bytes = StatedSize.of(content, disk, offset).orElse(0);
    // Linux reads it in whole blocks, though it counts its own bytes.
    long padded = content.name().equals("squashfs") ? (bytes + PAGE - 1) / PAGE * PAGE : bytes;
    int size = disk.sectorSize();
    Extent extent = new Extent(offset / size, Math.max(1, (padded + size - 1) / size));
    return new VolumeStart(content, extent, bytes > 0);
  }

  private static boolean isFirst(FileSystem content, Disk disk, long offset) throws IOException {
    Bytes head = peek(disk, offset);
    if (content.bpb().isPresent()) {
      Bpb bpb = content.bpb().get();
      long back = backupDistance(bpb, head);
      // Seen from FAT32's backup, some entry far into the FAT could pass for its first.
      boolean isBackup =
          bpb.family() == Bpb.Family.FAT32 && back > 0 && hasIndex(bpb, head, disk, offset - back);
      return !isBackup && hasIndex(bpb, head, disk, offset);
    }
    if (content.isExt()) {
      ExtOutline ext = ExtOutline.at(disk, offset + ExtOutline.SUPERBLOCK).orElse(null);
      return ext != null && !ext.isBackup() && (ext.hasRoot() || ext.backups().present() > 0);
    }
    return switch (content.name()) {
      // Each allocation group has a superblock, and its number in the next sector.
      case "xfs" -> {
        Bytes next = peek(disk, offset + (head.u8(102) << 8));
        yield next.has(0, "XAGF") && next.u32(8) == 0;
      }
      case "btrfs" -> peek(disk, offset + 0x10000).u64(0x30) == 0x10000;
      case "f2fs" -> peek(disk, offset + 0x1400).u32(0) == peek(disk, offset + 0x400).u32(0);
      case "iso9660" -> !peek(disk, offset + 0x7800).has(1, "CD001");
      // HFS has a copy of its header at its end, and ReiserFS many in its journal.
      case "hfs", "hfsplus", "reiserfs" -> seemsIntact(content, disk, offset);
      default -> true;
    };
  }

  /** Whether what its header points to is there, as far as its probe can tell. */
  public static boolean seemsIntact(FileSystem content, Disk disk, long offset) throws IOException {
    for (Signature signature : Signatures.atStart(disk, offset, disk.size() - offset)) {
      if (signature.fileSystem().name().equals(content.name())) {
        return signature.seemsIntact();
      }
    }
    return true;
  }

  /** How many bytes behind the volume's start its backup boot sector lies, or 0 for none. */
  public static long backupDistance(Bpb bpb, Bytes head) {
    long sectors =
        switch (bpb.family()) {
          case FAT32 -> head.u16(50) < head.u16(14) ? head.u16(50) : 0;
          case EXFAT -> 12;
          case NTFS -> head.u64(40) > 0 && head.u64(40) < 1L << 44 ? head.u64(40) : 0;
          default -> 0;
        };
    return sectors * bpb.bytesPerSector();
  }

  /** Whether the FAT or the MFT is where this boot sector would have it, from that start. */
  public static boolean hasIndex(Bpb bpb, Bytes head, Disk disk, long start) throws IOException {
    long sector = bpb.bytesPerSector();
    if (start < 0 || sector < HEAD) {
      return false;
    }
    if (bpb.family() == Bpb.Family.NTFS) {
      long cluster = sector * (head.u8(13) <= 128 ? head.u8(13) : 1L << (-head.u8(13) & 15));
      return peek(disk, start + head.u64(48) * cluster).has(0, "FILE")
          || peek(disk, start + head.u64(56) * cluster).has(0, "FILE");
    }
    Bytes fat = peek(disk, start + sector * (bpb.family().isFat() ? head.u16(14) : head.u32(80)));
    return fat.u8(0) >= 0xf0 && fat.u8(1) == 0xff && fat.u8(2) == 0xff;
  }

  /** 512 bytes, which are zeros outside the disk. */
  public static Bytes peek(Disk disk, long offset) throws IOException {
    return Bytes.of(disk.contains(offset, HEAD) ? disk.read(offset, HEAD) : new byte[HEAD]);
  }
}
