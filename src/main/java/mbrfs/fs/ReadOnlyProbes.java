package mbrfs.fs;

import java.io.IOException;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;

/** squashfs, EROFS and cramfs, which are built as a whole and then copied into place. */
final class ReadOnlyProbes {
  private static final int EROFS_SUPERBLOCK = 0x400;
  private static final long CRAMFS = 0x28cd3d45;

  private ReadOnlyProbes() {}

  static Optional<Signature> squashfs(Window range) throws IOException {
    if (!range.has(0, "hsqs") && !range.has(0, "sqsh")) {
      return Optional.empty();
    }
    Window head = range.bigEndian(range.has(0, "sqsh"));
    int version = head.u16(28);
    if (version >= 1 && version <= 3) {
      return Optional.of(Signature.of(new FileSystem("squashfs3", Family.LINUX, "", ""), 0, 4));
    }
    if (version != 4 || head.u32(12) != StatedSize.power(head.u16(22))) {
      return Optional.empty();
    }
    return Optional.of(
        Signature.of(new FileSystem("squashfs", Family.LINUX, "", ""), 0, 4)
            .sized(StatedSize.product(head.u64(40), 1))
            .intactIf(() -> hasIds(head)));
  }

  /** The index of the table of owners leads to a block shortly before it. */
  private static boolean hasIds(Window squashfs) throws IOException {
    long index = squashfs.u64(48);
    long first = squashfs.u64(index);
    return first >= squashfs.u64(64) && first < index;
  }

  static Optional<Signature> erofs(Window range) throws IOException {
    Window head = range.from(EROFS_SUPERBLOCK);
    if (head.u32(0) != 0xe0f5e1e2L || head.u8(12) < 9 || head.u8(12) > 16) {
      return Optional.empty();
    }
    FileSystem volume = new FileSystem("erofs", Family.LINUX, head.text(64, 16), head.uuid(48));
    return Optional.of(
        Signature.of(volume, EROFS_SUPERBLOCK, 4)
            .sized(StatedSize.product(head.u32(36), StatedSize.power(head.u8(12)))));
  }

  static Optional<Signature> cramfs(Window range) throws IOException {
    Window head = range.bigEndian(range.u32(0) != CRAMFS);
    if (head.u32(0) != CRAMFS || !head.has(16, "Compressed ROMFS")) {
      return Optional.empty();
    }
    // The first version has a constant where the size is.
    boolean statesSize = (head.u32(8) & 1) != 0;
    return Optional.of(
        Signature.of(new FileSystem("cramfs", Family.LINUX, head.text(48, 16), ""), 0, 4)
            .sized(statesSize ? head.u32(4) : 0));
  }
}
