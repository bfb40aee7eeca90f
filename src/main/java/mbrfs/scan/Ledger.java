package mbrfs.scan;

import static mbrfs.check.VolumeStart.peek;

import java.io.IOException;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;
import mbrfs.fs.FatGeometry;
import mbrfs.fs.ext.ExtOutline;

/** A file system's own account of its space. Offsets are in bytes from its start. */
interface Ledger {
  /** What it has at a place. */
  enum Use {
    /** Tables that formatting writes in full, so that any other header there came later. */
    TABLES,
    FILE,
    /** A file that ends too soon. */
    SHORT_FILE,
    FREE,
    UNKNOWN
  }

  /** A file counts only if it may go on for {@code length} bytes. */
  Use at(long offset, long length) throws IOException;

  default boolean lacksRoot() throws IOException {
    return false;
  }

  /** {@code header} is the byte at which its boot sector lies, or the backup of that. */
  static Ledger of(Bpb bpb, Disk disk, long start, long header) throws IOException {
    return switch (bpb.family()) {
      case NTFS -> new NtfsLedger(disk, start, peek(disk, header));
      case EXFAT -> new ExfatLedger(disk, start, peek(disk, header));
      default -> new FatLedger(disk, start, peek(disk, header), FatGeometry.of(bpb, disk, header));
    };
  }

  static Ledger of(Find find, Disk disk) throws IOException {
    Optional<Bpb> bpb = find.volume().content().bpb();
    if (bpb.isPresent()) {
      return of(bpb.get(), disk, find.start() * disk.sectorSize(), find.seenAt());
    }
    return find.ext().isPresent()
        ? of(find.ext().get(), peek(disk, find.seenAt()))
        : (offset, length) -> Use.UNKNOWN;
  }

  /** The blocks kept for more group descriptors may reach 4 MiB into it. */
  private static Ledger of(ExtOutline ext, Bytes superblock) {
    boolean hasResizeInode = (superblock.u32(0x5c) & 0x10) != 0;
    long first = superblock.u32(0x14) + 1;
    long end = first + 1 + (hasResizeInode ? superblock.u16(0xce) : 0);
    return (offset, length) -> {
      long block = offset / ext.blockSize();
      if (block >= first && block < end) {
        return Use.TABLES;
      }
      return ext.hasRoot() && ext.hasFileAt(ext.start() + offset) ? Use.FILE : Use.FREE;
    };
  }

  /** By the bitmap that starts at this byte of the disk. */
  static Use byBit(Disk disk, long bitmap, long bit) throws IOException {
    long at = bitmap + bit / Byte.SIZE;
    if (!disk.contains(at, 1)) {
      return Use.UNKNOWN;
    }
    return (disk.read(at, 1)[0] >> (bit % Byte.SIZE) & 1) != 0 ? Use.FILE : Use.FREE;
  }
}
