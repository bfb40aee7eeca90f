package mbrfs.fs;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;

/**
 * The superblock of a member of an md array.
 *
 * @param mirror whether each member holds all of the array
 */
record Raid(Signature signature, long position, boolean mirror) {
  private static final String NAME = "md RAID";
  private static final long MAGIC = 0xa92b4efcL;
  private static final int SECTOR = 512;
  private static final int PAGE = 4096;
  private static final int OLD_RESERVE = 64 << 10;

  /** Versions 1.1 and 1.2. */
  static Optional<Signature> atStart(Window range) throws IOException {
    for (int offset = 0; offset <= PAGE; offset += PAGE) {
      Window block = range.from(offset);
      if (isVersion1(block)) {
        long dataStart = StatedSize.product(block.u64(128), SECTOR);
        long bytes = dataStart + StatedSize.product(block.u64(136), SECTOR);
        return Optional.of(version1(block).sized(bytes).sparing(0, offset));
      }
    }
    return Optional.empty();
  }

  /**
   * Versions 1.0 and 0.90.
   *
   * @param ownEnd whether it is certain that the range does not end in another's superblock
   */
  static Optional<Raid> atEnd(Window range, boolean ownEnd) throws IOException {
    Window block = range.from(range.length() / PAGE * PAGE - 2 * PAGE);
    if (block.position() > PAGE && isVersion1(block)) {
      return Optional.of(new Raid(version1(block), block.position(), block.u32(72) == 1));
    }
    block = range.from(range.length() / OLD_RESERVE * OLD_RESERVE - OLD_RESERVE);
    block = block.bigEndian(block.u32(0) != MAGIC);
    if (block.u32(0) != MAGIC || block.u32(4) != 0 || block.u32(8) / 10 != 9) {
      return Optional.empty();
    }
    // 0.90 does not say where it lies, but most members use all up to it, in whole chunks.
    long slack = block.position() - block.u32(32) * 1024;
    if (slack < 0 || (!ownEnd && slack >= Math.max(OLD_RESERVE, block.u32(260)))) {
      return Optional.empty();
    }
    return Optional.of(new Raid(version0(block), block.position(), block.u32(28) == 1));
  }

  private static boolean isVersion1(Window block) throws IOException {
    return block.u32(0) == MAGIC
        && block.u32(4) == 1
        && block.u64(144) == block.position() / SECTOR;
  }

  private static Signature version1(Window block) throws IOException {
    FileSystem member = new FileSystem(NAME, Family.CONTAINER, block.text(32, 32), block.uuid(16));
    return Signature.of(member, block.position(), 4);
  }

  private static Signature version0(Window block) throws IOException {
    StringBuilder digits = new StringBuilder();
    for (int word : new int[] {20, 52, 56, 60}) {
      digits.append(HexFormat.of().toHexDigits((int) block.u32(word)));
    }
    String uuid = Window.dashed(digits.toString());
    return Signature.of(new FileSystem(NAME, Family.CONTAINER, "", uuid), block.position(), 4);
  }
}
