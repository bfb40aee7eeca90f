package mbrfs.fs;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;

/** ReiserFS 3.5 and 3.6. */
final class ReiserProbe {
  private static final int SUPERBLOCK = 0x10000;
  private static final int EARLY_SUPERBLOCK = 0x2000;
  private static final int MAGIC = 52;
  private static final int MAX_LEVEL = 5;
  private static final String UNNAMED = "ReIsErFs";

  private ReiserProbe() {}

  static Optional<Signature> in(Window range) throws IOException {
    for (String magic : List.of(UNNAMED, "ReIsEr2Fs", "ReIsEr3Fs")) {
      if (range.has(SUPERBLOCK + MAGIC, magic)) {
        return at(range, SUPERBLOCK, magic);
      }
    }
    return range.has(EARLY_SUPERBLOCK + MAGIC, UNNAMED)
        ? at(range, EARLY_SUPERBLOCK, UNNAMED)
        : Optional.empty();
  }

  private static Optional<Signature> at(Window range, int offset, String magic) throws IOException {
    Window head = range.from(offset);
    long block = head.u16(44);
    if (block < 512 || Long.bitCount(block) != 1) {
      return Optional.empty();
    }
    boolean named = !magic.equals(UNNAMED);
    FileSystem volume =
        new FileSystem(
            "reiserfs", Family.LINUX, named ? head.text(100, 16) : "", named ? head.uuid(84) : "");
    Window root = range.from(head.u32(8) * block);
    return Optional.of(
        Signature.of(volume, offset + MAGIC, magic.length())
            .sized(StatedSize.product(head.u32(0), block))
            .intactIf(() -> root.position() >= range.length() || isNode(root, block))
            .sparing(0, offset));
  }

  /** It starts with its level, its number of items and its free bytes. */
  private static boolean isNode(Window node, long block) throws IOException {
    return node.u16(0) >= 1 && node.u16(0) <= MAX_LEVEL && node.u16(2) > 0 && node.u16(4) < block;
  }
}
