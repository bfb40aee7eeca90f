package mbrfs.x86;

import org.jspecify.annotations.Nullable;

/** Four KiB of memory that the guest has touched, and the code that was decoded from it. */
final class Page {
  static final int BITS = 12;
  static final int SIZE = 1 << BITS;
  static final int MASK = SIZE - 1;

  final byte[] bytes = new byte[SIZE];
  boolean readOnly;

  /** The decoded blocks, by the offset at which each starts. */
  @Nullable Block @Nullable [] blocks;

  /** The bytes that a block may have been decoded from. */
  boolean @Nullable [] code;

  /** The device that answers in its place. */
  Memory.@Nullable Window window;

  Memory.@Nullable Watcher watcher;

  /** Whether a write to a range does anything but change its bytes. */
  boolean hearsWrites(int offset, int length) {
    for (int at = offset; code != null && at < offset + length; at++) {
      if (code[at]) {
        return true;
      }
    }
    return readOnly || window != null || watcher != null;
  }
}
