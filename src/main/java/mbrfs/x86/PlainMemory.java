package mbrfs.x86;

import org.jspecify.annotations.Nullable;

/**
 * Memory for the fast paths, which make only plain accesses: those that no device, watcher or
 * decoded block has to hear of, and that need no page walk. Any other is refused before it has
 * changed anything, and is left to the instruction's op.
 */
final class PlainMemory {
  /** Lies above all memory. */
  static final int NOWHERE = -1;

  private final Cpu cpu;
  private final Memory memory;

  PlainMemory(Cpu cpu) {
    this.cpu = cpu;
    memory = cpu.memory;
  }

  /** The physical address of an offset, or {@link #NOWHERE} if it would fault or miss the TLB. */
  int locate(Segment segment, int offset, int length, boolean writes) {
    return segment.permits(offset, length, writes)
        ? translate(segment.base() + offset, writes ? Access.WRITE : Access.READ)
        : NOWHERE;
  }

  int locateCode(int offset) {
    return translate(cpu.cs.base() + offset, Access.FETCH);
  }

  private int translate(int linear, int purpose) {
    if (!cpu.isPaging()) {
      return memory.physical(linear);
    }
    int frame = cpu.mmu.tlb.frame(linear, cpu.access() | purpose);
    return frame == Tlb.MISS ? NOWHERE : memory.physical(frame | linear & Page.MASK);
  }

  /** The page to read a range from, if that is plain. */
  byte @Nullable [] source(int physical, int length) {
    if (length > Memory.room(physical) || !memory.isBacked(physical)) {
      return null;
    }
    if (Memory.has(physical) && memory.readable[physical >>> Page.BITS] != null) {
      return memory.readable[physical >>> Page.BITS];
    }
    Page page = memory.existingPage(physical);
    boolean isHeard = page != null && page.window != null || memory.reportsReadsOf(physical);
    return isHeard ? null : memory.source(physical);
  }

  /** The page in which to write a range, or to read and write it, if that is plain. */
  byte @Nullable [] target(int physical, int length) {
    if (length > Memory.room(physical) || !memory.isBacked(physical)) {
      return null;
    }
    if (Memory.has(physical) && memory.writable[physical >>> Page.BITS] != null) {
      return memory.writable[physical >>> Page.BITS];
    }
    Page page = memory.existingPage(physical);
    // A page that was never written has to stay so until the write is certain.
    boolean isHeard =
        page == null ? Memory.has(physical) : page.hearsWrites(physical & Page.MASK, length);
    return isHeard || memory.reportsReadsOf(physical) ? null : memory.target(physical, length);
  }
}
