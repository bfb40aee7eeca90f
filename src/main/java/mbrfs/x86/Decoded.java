package mbrfs.x86;

import com.github.icedland.iced.x86.ConditionCode;
import com.github.icedland.iced.x86.Instruction;
import org.jspecify.annotations.Nullable;

/** An instruction on its way to becoming an op. */
record Decoded(Instruction instruction, Cpu cpu) {
  int mnemonic() {
    return instruction.getMnemonic();
  }

  Operand first() {
    return operand(0);
  }

  Operand second() {
    return operand(1);
  }

  Operand operand(int index) {
    return Operand.of(instruction, index, cpu);
  }

  /** The segment register that an operand names, if it names one. */
  @Nullable Segment segment(int index) {
    int register = instruction.getOpRegister(index);
    return Seg.isSegment(register) ? Seg.decoded(register).in(cpu) : null;
  }

  /** Numbered as {@link Flags#holds} takes it. */
  int condition() {
    return instruction.getConditionCode() - ConditionCode.O;
  }

  /** How many bytes it pushes or pops. */
  int stackBytes() {
    return Math.abs(instruction.getStackPointerIncrement());
  }
}
