package mbrfs.x86;

import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A run of decoded instructions, of which only the last may jump or look at EIP. */
final class Block {
  /** In bytes. */
  static final int MAX_LENGTH = 112;

  final Instruction[] instructions;
  final Op[] ops;
  final int physical;
  final int selector;
  final boolean big;
  final int start;
  final int length;

  /**
   * Its bytes in a second page, if it was decoded with paging on. They may lie anywhere, so the
   * code cache does not hear of writes to them.
   */
  final byte @Nullable [] tail;

  /** Set once its bytes have been written to, which may be by the block itself. */
  boolean stale;

  /** The blocks that have followed it, the latest first. Trying these beats a look-up. */
  @Nullable Block next;

  @Nullable Block otherNext;

  /** How often its ops have run, and the count of instructions at the latest time. */
  int runs;

  long lastRun;

  /** The loop that starts here. */
  @Nullable BulkLoop loop;

  @Nullable Region region;
  int indexInRegion;

  /** Whether it often uses memory that is not aligned, or that shares a page with code. */
  boolean needsCare;

  Block(
      List<Instruction> instructions,
      List<Op> ops,
      int physical,
      Segment code,
      byte @Nullable [] tail) {
    this.tail = tail;
    this.instructions = instructions.toArray(new Instruction[0]);
    this.ops = ops.toArray(new Op[0]);
    this.physical = physical;
    selector = code.selector();
    big = code.isBig();
    start = this.instructions[0].getIP32();
    length = this.instructions[this.ops.length - 1].getNextIP32() - start;
  }

  /** Whether it is what the processor would decode next. */
  boolean isAt(Cpu cpu) {
    return isAt(cpu, cpu.eip);
  }

  boolean isAt(Cpu cpu, int offset) {
    Segment code = cpu.cs;
    return start == offset
        && !stale
        && selector == code.selector()
        && big == code.isBig()
        && code.contains(start, length)
        && (cpu.isPaging()
            ? isMapped(cpu)
            : physical == cpu.memory.physical(code.base() + start) && tail == null);
  }

  Instruction last() {
    return instructions[instructions.length - 1];
  }

  /** The offset after it. */
  long end() {
    return Integer.toUnsignedLong(start) + length;
  }

  /** The offsets at which the code is likely to go on, now or when a call has returned. */
  int[] successors() {
    Instruction last = last();
    int after = (int) end();
    int target = (int) last.getNearBranchTarget();
    int seen = next == null ? after : next.start;
    int seenBefore = otherNext == null ? seen : otherNext.start;
    return switch (last.getFlowControl()) {
      case FlowControl.NEXT -> new int[] {after};
      case FlowControl.UNCONDITIONAL_BRANCH -> new int[] {target};
      case FlowControl.CONDITIONAL_BRANCH, FlowControl.CALL -> new int[] {target, after};
      case FlowControl.INDIRECT_CALL -> new int[] {seen, seenBefore, after};
      default -> new int[] {seen, seenBefore};
    };
  }

  /** Whether the TLB has it where it was decoded, and lets this ring run it. It never faults. */
  private boolean isMapped(Cpu cpu) {
    int linear = cpu.cs.base() + start;
    int frame = cpu.mmu.tlb.frame(linear, cpu.access() | Access.FETCH);
    if (frame == Tlb.MISS
        || cpu.memory.physical(frame | linear & Page.MASK) != physical
        || cpu.isAt64BitCode()) {
      return false;
    }
    return length <= Mmu.room(linear) || isTailAt(cpu, linear + Mmu.room(linear));
  }

  private boolean isTailAt(Cpu cpu, int linear) {
    int frame = cpu.mmu.tlb.frame(linear, cpu.access() | Access.FETCH);
    return tail != null
        && frame != Tlb.MISS
        && Arrays.equals(tail, cpu.memory.bytes(frame, tail.length));
  }

  void discard() {
    stale = true;
    next = null;
    otherNext = null;
    loop = null;
  }
}
