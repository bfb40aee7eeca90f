package mbrfs.fs;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;

/** XFS, F2FS, UBIFS and swap. */
final class LinuxProbes {
  private static final int BOOT_AREA = 0x400;
  private static final int MIN_PAGE = 4 << 10;
  private static final int MAX_PAGE = 64 << 10;
  private static final int SWAP_MAGIC_BYTES = 10;

  private LinuxProbes() {}

  static Optional<Signature> xfs(Window range) throws IOException {
    Window head = range.bigEndian(true);
    if (!head.has(0, "XFSB")
        || head.u32(4) < 512
        || head.u32(4) != StatedSize.power(head.u8(120))) {
      return Optional.empty();
    }
    long sector = head.u16(102);
    return Optional.of(
        Signature.of(new FileSystem("xfs", Family.LINUX, head.text(108, 12), head.uuid(32)), 0, 4)
            .sized(StatedSize.product(head.u64(8), head.u32(4)))
            .intactIf(() -> head.has(sector, "XAGF") && head.has(2 * sector, "XAGI")));
  }

  static Optional<Signature> f2fs(Window range) throws IOException {
    Window head = range.from(BOOT_AREA);
    if (head.u32(0) != 0xf2f52010L || head.u32(16) < 12 || head.u32(16) > 16) {
      return Optional.empty();
    }
    long block = StatedSize.power(head.u32(16));
    String label = head.text(124, 1024, StandardCharsets.UTF_16LE);
    return Optional.of(
        Signature.of(new FileSystem("f2fs", Family.LINUX, label, head.uuid(108)), BOOT_AREA, 4)
            .sized(StatedSize.product(head.u64(36), block))
            // The next block has a second superblock.
            .intactIf(() -> head.u32(block) == head.u32(0))
            .sparing(0, BOOT_AREA));
  }

  static Optional<Signature> ubifs(Window range) throws IOException {
    // Each of its nodes has this magic. The superblock is of type 6.
    return range.u32(0) == 0x06101831 && range.u8(20) == 6
        ? Optional.of(
            Signature.of(new FileSystem("ubifs", Family.LINUX, "", range.uuid(108)), 0, 4))
        : Optional.empty();
  }

  /** The magic ends the first page, whose size is that of the machine that it was made for. */
  static Optional<Signature> swap(Window range) throws IOException {
    Window head = range.from(BOOT_AREA).bigEndian(range.u32(BOOT_AREA) != 1);
    for (int page = MIN_PAGE; page <= MAX_PAGE; page *= 2) {
      int at = page - SWAP_MAGIC_BYTES;
      boolean asleep = range.has(at, "S1SUSPEND") || range.has(at, "ULSUSPEND");
      if ((asleep || range.has(at, "SWAPSPACE2")) && head.u32(0) == 1 && head.u32(4) != 0) {
        String name = asleep ? "swsuspend" : "swap";
        FileSystem volume = new FileSystem(name, Family.SWAP, head.text(28, 16), head.uuid(12));
        return Optional.of(
            Signature.of(volume, at, SWAP_MAGIC_BYTES)
                .sized(StatedSize.product(head.u32(4) + 1, page))
                .sparing(0, BOOT_AREA)
                .sparing(page, asleep ? page : Long.MAX_VALUE));
      }
    }
    return Optional.empty();
  }
}
