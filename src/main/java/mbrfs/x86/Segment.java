package mbrfs.x86;

import java.util.HexFormat;

/** A segment register with its descriptor cache, which real mode keeps: hence unreal mode. */
public final class Segment implements Stateful {
  private static final long REAL_SPAN = 0x1_0000;
  private static final long FLAT_SPAN = 1L << 32;

  private final String name;
  private int selector;
  private int base;
  private int firstOffset;
  private long span = REAL_SPAN;
  private long spanBeforeNull = REAL_SPAN;
  private boolean readable = true;
  private boolean writable = true;

  /** The span, or 0 where that access is not permitted: one comparison then checks both. */
  private long readSpan = REAL_SPAN;

  private long writeSpan = REAL_SPAN;
  private boolean markedLong;
  private int outermostRing;
  private int offsetMask = 0xffff;

  Segment(String name) {
    this.name = name;
  }

  public String name() {
    return name;
  }

  public int selector() {
    return selector;
  }

  public int base() {
    return base;
  }

  /** Whether code or a stack in it is 32 bits wide. */
  public boolean isBig() {
    return offsetMask == -1;
  }

  public int offsetMask() {
    return offsetMask;
  }

  public void loadReal(int paragraph) {
    selector = paragraph & 0xffff;
    base = selector << 4;
    readable = true;
    writable = true;
    setSpan(spanBeforeNull);
  }

  /** Unlike real mode, virtual 8086 mode keeps nothing of the descriptor before. */
  void loadVirtual(int paragraph) {
    firstOffset = 0;
    spanBeforeNull = REAL_SPAN;
    offsetMask = 0xffff;
    markedLong = false;
    outermostRing = Cpu.USER_RING;
    loadReal(paragraph);
  }

  /** Whether its descriptor has the L bit, which only long mode heeds. */
  public boolean isLong() {
    return markedLong;
  }

  /** Makes it null if code in that ring could not have loaded it. */
  void hideFrom(int ring) {
    if (outermostRing < ring) {
      loadNull(0);
    }
  }

  void load(int newSelector, Descriptor descriptor) {
    selector = newSelector;
    base = descriptor.base();
    offsetMask = descriptor.isBig() ? -1 : 0xffff;
    readable = descriptor.isReadable();
    writable = descriptor.isWritable();
    markedLong = descriptor.isLong();
    outermostRing = descriptor.outermostRing();
    span = descriptor.limit() + 1;
    firstOffset = 0;
    if (descriptor.expandsDown()) {
      firstOffset = (int) span;
      span = Math.max(0, Integer.toUnsignedLong(offsetMask) + 1 - span);
    }
    spanBeforeNull = span;
    setSpan(span);
  }

  /** Lifts the limit to 4 GiB, as in unreal mode. False means that there was none to lift. */
  public boolean widen() {
    boolean limited = span != FLAT_SPAN;
    firstOffset = 0;
    setSpan(FLAT_SPAN);
    spanBeforeNull = FLAT_SPAN;
    return limited;
  }

  void loadNull(int newSelector) {
    selector = newSelector;
    setSpan(0);
    outermostRing = 0;
  }

  private void setSpan(long newSpan) {
    span = newSpan;
    readSpan = readable ? span : 0;
    writeSpan = writable ? span : 0;
  }

  boolean contains(int offset, int length) {
    return reach(offset, length) <= span;
  }

  boolean permits(int offset, int length, boolean writes) {
    return reach(offset, length) <= (writes ? writeSpan : readSpan);
  }

  /** Whether each offset is its own linear address, and may be written. */
  boolean isFlat() {
    return base == 0 && writeSpan == FLAT_SPAN;
  }

  private long reach(int offset, int length) {
    return Integer.toUnsignedLong(offset - firstOffset) + length;
  }

  int readAddress(int offset, int length) {
    if (reach(offset, length) > readSpan) {
      throw refusal(offset, readable, "readable");
    }
    return base + offset;
  }

  int writeAddress(int offset, int length) {
    if (reach(offset, length) > writeSpan) {
      throw refusal(offset, writable, "writable");
    }
    return base + offset;
  }

  /** As in {@code 0010: base 0x0, limit 0xffffffff, 32-bit}. */
  @Override
  public String toString() {
    String held = HexFormat.of().toHexDigits((short) selector) + ": ";
    if (span == 0 && spanBeforeNull != 0) {
      return held + "null";
    }
    return held
        + "base 0x"
        + Integer.toHexString(base)
        + (firstOffset == 0
            ? ", limit 0x" + Long.toHexString(span - 1)
            : ", offsets from 0x" + Integer.toHexString(firstOffset) + " up")
        + (isBig() ? ", 32-bit" : ", 16-bit")
        + (writable ? "" : ", not writable");
  }

  private Fault refusal(int offset, boolean permitted, String permission) {
    if (span == 0 && spanBeforeNull != 0) {
      return Fault.inSegment(this, name + " is null");
    }
    String access = "an access at offset 0x" + Integer.toHexString(offset);
    return permitted
        ? Fault.pastLimit(this, access + " goes past the limit of " + name)
        : Fault.inSegment(this, name + " is not " + permission);
  }
}
