package mbrfs.x86;

import com.github.icedland.iced.x86.Instruction;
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

  /** Set once its bytes have been written to, which may be by the block itself. */
  boolean stale;

  /** The blocks that have followed it, the latest first. Trying these beats a look-up. */
  @Nullable Block next;

  @Nullable Block otherNext;

  int runs;

  /** The compiled loop that starts here. */
  @Nullable Op loop;

  Block(List<Instruction> instructions, List<Op> ops, int physical, Segment code) {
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
    Segment code = cpu.cs;
    return start == cpu.eip
        && !stale
        && physical == cpu.memory.physical(code.base() + start)
        && selector == code.selector()
        && big == code.isBig();
  }

  void discard() {
    stale = true;
    next = null;
    otherNext = null;
    loop = null;
  }
}
