package mbrfs.boot;

import java.util.BitSet;
import mbrfs.codec.Bytes;
import mbrfs.x86.Memory;

/**
 * Zeros that an earlier run found in a kernel. They may be its own, or a copy of memory that
 * nothing filled, or left from before it was loaded. This run tells, since its memory starts as
 * garbage.
 */
final class DoubtedZeros implements Memory.Watcher {
  private static final int PAGE = 4096;

  private final Memory memory;
  private final Span span;

  /** The bytes that have not been written since the loading began. */
  private final BitSet stale = new BitSet();

  private boolean loading;

  DoubtedZeros(Memory memory, Span span) {
    this.memory = memory;
    this.span = span;
  }

  void headerRead() {
    if (!loading) {
      loading = true;
      stale.set(0, span.length());
      int end = Math.min(Memory.SIZE, span.address() + span.length() + PAGE - 1);
      memory.watchWrites(span.address(), end, this);
    }
  }

  @Override
  public void writing(int physical, int length) {
    int offset = physical - span.address();
    stale.clear(Math.max(0, offset), Math.max(0, offset + length));
  }

  int length() {
    return span.length();
  }

  boolean areOwn() {
    return stale.isEmpty() && Bytes.of(memory.bytes(span.address(), span.length())).isZero();
  }
}
