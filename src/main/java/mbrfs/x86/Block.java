package mbrfs.x86;

import com.github.icedland.iced.x86.Instruction;
import java.util.List;

/** A run of decoded instructions, of which only the last may jump or look at EIP. */
final class Block {
  /** In bytes. */
  static final int MAX_LENGTH = 112;

  final Instruction[] instructions;
  final Op[] ops;
  final int segmentBase;
  final boolean big;
  final int start;
  final int length;

  /** Set once its bytes have been written to, which may be by the block itself. */
  boolean stale;

  Block(List<Instruction> instructions, List<Op> ops, Segment code) {
    this.instructions = instructions.toArray(new Instruction[0]);
    this.ops = ops.toArray(new Op[0]);
    segmentBase = code.base();
    big = code.isBig();
    start = this.instructions[0].getIP32();
    length = this.instructions[this.ops.length - 1].getNextIP32() - start;
  }
}
