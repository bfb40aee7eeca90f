package mbrfs.x86;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.ConditionCode;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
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

  /** Where a direct near branch leads. */
  int target() {
    return (int) instruction.getNearBranchTarget();
  }

  /** Whether it is a jump, call or return that leaves CS alone. */
  boolean isNearBranch() {
    return instruction.isJccShortOrNear()
        || instruction.isJmpShortOrNear()
        || instruction.isJmpNearIndirect()
        || instruction.isCallNear()
        || instruction.isCallNearIndirect()
        || instruction.isJcxShort()
        || instruction.isLoop()
        || instruction.isLoopcc()
        || mnemonic() == Mnemonic.RET;
  }

  /** The bytes of ECX that a LOOP or JCXZ looks at. */
  int counterSize() {
    return switch (instruction.getCode()) {
      case Code.LOOP_REL8_16_CX,
          Code.LOOP_REL8_32_CX,
          Code.LOOPE_REL8_16_CX,
          Code.LOOPE_REL8_32_CX,
          Code.LOOPNE_REL8_16_CX,
          Code.LOOPNE_REL8_32_CX ->
          2;
      default -> mnemonic() == Mnemonic.JCXZ ? 2 : 4;
    };
  }

  /** The segment that a string instruction reads from. */
  Segment stringSource() {
    return instruction.hasSegmentPrefix()
        ? Seg.decoded(instruction.getSegmentPrefix()).in(cpu)
        : cpu.ds;
  }

  /** Whether the only registers among its operands are general ones. */
  boolean hasPlainOperands() {
    for (int index = 0; index < instruction.getOpCount(); index++) {
      if (instruction.getOpRegister(index) > Register.EDI) {
        return false;
      }
    }
    return true;
  }

  /** For an instruction that has plain operands and needs no privilege. */
  boolean mayFault() {
    return instruction.hasOpKind(OpKind.MEMORY) && mnemonic() != Mnemonic.LEA
        || instruction.isStackInstruction()
        || instruction.isStringInstruction()
        || mnemonic() == Mnemonic.DIV
        || mnemonic() == Mnemonic.IDIV;
  }

  /** How many bytes it pushes or pops. */
  int stackBytes() {
    return Math.abs(instruction.getStackPointerIncrement());
  }
}
