package mbrfs.fs.ext;

import java.util.StringJoiner;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/** The superblock's feature bits that change how a volume is read. */
enum Feature {
  SPARSE_SUPER2(Word.COMPATIBLE, 0x200),
  ORPHAN_FILE(Word.COMPATIBLE, 0x1000),
  NEEDS_RECOVERY(Word.INCOMPATIBLE, 0x4),
  META_BG(Word.INCOMPATIBLE, 0x10),
  WIDE(Word.INCOMPATIBLE, 0x80),
  METADATA_CSUM_SEED(Word.INCOMPATIBLE, 0x2000),
  LARGE_DIR(Word.INCOMPATIBLE, 0x4000),
  INLINE_DATA(Word.INCOMPATIBLE, 0x8000),
  SPARSE_SUPER(Word.READ_ONLY, 0x1),
  UNINIT_BG(Word.READ_ONLY, 0x10),
  BIGALLOC(Word.READ_ONLY, 0x200),
  METADATA_CSUM(Word.READ_ONLY, 0x400),
  PROJECT(Word.READ_ONLY, 0x2000);

  private static final class Word {
    static final int COMPATIBLE = 0x5c;
    static final int INCOMPATIBLE = 0x60;
    static final int READ_ONLY = 0x64;
  }

  /** Those above, and filetype, extent, mmp, flex_bg, ea_inode, encrypt and casefold. */
  private static final long KNOWN_INCOMPATIBLE = 0x3e7d6;

  private final int word;
  private final int mask;

  Feature(int word, int mask) {
    this.word = word;
    this.mask = mask;
  }

  boolean isIn(Struct superblock) {
    return (superblock.u32(word) & mask) != 0;
  }

  static void requireKnown(Struct superblock) throws VolumeException {
    long unknown = superblock.u32(Word.INCOMPATIBLE) & ~KNOWN_INCOMPATIBLE;
    if (unknown == 0) {
      return;
    }
    StringJoiner names = new StringJoiner(", ");
    for (; unknown != 0; unknown &= unknown - 1) {
      names.add(incompatibleName(Long.numberOfTrailingZeros(unknown)));
    }
    throw unsupported("the ext volume uses " + names);
  }

  static VolumeException unsupported(String cause) {
    return new VolumeException(
        Problem.UNSUPPORTED,
        cause + ", which mbrfs cannot read; use the kernel or e2fsprogs on the partition");
  }

  /** As dumpe2fs shows it. */
  private static String incompatibleName(int bit) {
    return switch (bit) {
      case 0 -> "compression";
      case 3 -> "journal_dev";
      case 12 -> "dirdata";
      default -> "FEATURE_I" + bit;
    };
  }
}
