package mbrfs.fs;

import java.io.IOException;
import java.util.Optional;
import mbrfs.fs.FileSystem.Family;

/** btrfs, which keeps nothing in its first 64 KiB, so that any other header may lie there. */
final class BtrfsProbe {
  private static final int SUPERBLOCK = 0x10000;
  private static final int CHUNKS = 0x32b;
  private static final int MAX_CHUNKS_BYTES = 2048;
  private static final int KEY_BYTES = 17;
  private static final int CHUNK_BYTES = 48;
  private static final int STRIPE_BYTES = 32;
  private static final int NODE_HEADER_BYTES = 101;

  private BtrfsProbe() {}

  static Optional<Signature> in(Window range) throws IOException {
    Window head = range.from(SUPERBLOCK);
    if (!head.has(0x40, "_BHRfS_M")) {
      return Optional.empty();
    }
    FileSystem volume = new FileSystem("btrfs", Family.LINUX, head.text(0x12b, 256), head.uuid(32));
    return Optional.of(
        Signature.of(volume, SUPERBLOCK + 0x40, 8)
            // That of this device: the file system may have others.
            .sized(StatedSize.product(head.u64(0xd1), 1))
            .intactIf(() -> mayHaveChunkTree(range, head))
            .sparing(0, SUPERBLOCK));
  }

  /** All else is found through that tree. The superblock lists the chunks that it may lie in. */
  private static boolean mayHaveChunkTree(Window range, Window head) throws IOException {
    long root = head.u64(0x58);
    long end = CHUNKS + Math.min(head.u32(0xa0), MAX_CHUNKS_BYTES);
    long at = CHUNKS;
    while (at < end) {
      Window chunk = head.from(at + KEY_BYTES);
      long within = root - head.u64(at + 9);
      int stripes = chunk.u16(44);
      if (within >= 0 && within < chunk.u64(0)) {
        // Other devices, which are out of sight, may have the tree.
        boolean isAlone = head.u64(0x88) == 1 && stripes <= 2;
        return !isAlone || mayHaveNode(range, chunk, within, root);
      }
      at += KEY_BYTES + CHUNK_BYTES + (long) stripes * STRIPE_BYTES;
    }
    return true;
  }

  /** A node states its own address. What a cut range lacks is not known to be gone. */
  private static boolean mayHaveNode(Window range, Window chunk, long within, long address)
      throws IOException {
    for (long stripe = 0; stripe < chunk.u16(44); stripe++) {
      long node = chunk.u64(CHUNK_BYTES + stripe * STRIPE_BYTES + 8) + within;
      if (node > range.length() - NODE_HEADER_BYTES || range.u64(node + 0x30) == address) {
        return true;
      }
    }
    return false;
  }
}
