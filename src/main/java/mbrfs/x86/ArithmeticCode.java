package mbrfs.x86;

import com.github.icedland.iced.x86.Mnemonic;
import mbrfs.x86.LazyFlags.Operation;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;

/** Writes the code of instructions that set flags. */
final class ArithmeticCode {
  private final Bytecode code;
  private final OperandCode operands;
  private final FlagCode flags;

  ArithmeticCode(Bytecode code, OperandCode operands, FlagCode flags) {
    this.code = code;
    this.operands = operands;
    this.flags = flags;
  }

  /** What writes the code of an instruction, if it is one of these. */
  @Nullable Runnable of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.ADD, Mnemonic.ADC -> () -> combine(in, Operation.ADD, Opcodes.IADD);
      case Mnemonic.SUB, Mnemonic.SBB, Mnemonic.CMP ->
          () -> combine(in, Operation.SUBTRACT, Opcodes.ISUB);
      case Mnemonic.AND, Mnemonic.TEST -> () -> combine(in, Operation.AND, Opcodes.IAND);
      case Mnemonic.OR -> () -> combine(in, Operation.OR, Opcodes.IOR);
      case Mnemonic.XOR -> () -> combine(in, Operation.XOR, Opcodes.IXOR);
      case Mnemonic.INC -> () -> step(in.first(), 1);
      case Mnemonic.DEC -> () -> step(in.first(), -1);
      case Mnemonic.NEG -> () -> negate(in.first());
      case Mnemonic.SHL, Mnemonic.SAL -> () -> shift(in, Operation.LEFT, Opcodes.ISHL);
      case Mnemonic.SHR -> () -> shift(in, Operation.RIGHT, Opcodes.IUSHR);
      case Mnemonic.SAR -> () -> shift(in, Operation.RIGHT_SIGNED, Opcodes.ISHR);
      case Mnemonic.IMUL -> in.instruction().getOpCount() == 1 ? null : () -> multiply(in);
      case Mnemonic.MUL -> in.first().size() == 4 ? () -> multiplyWide(in.first()) : null;
      default -> null;
    };
  }

  private void combine(Decoded in, Operation operation, int opcode) {
    Operand a = in.first();
    Operand b = in.second();
    boolean writes = in.mnemonic() != Mnemonic.CMP && in.mnemonic() != Mnemonic.TEST;
    boolean carries = in.mnemonic() == Mnemonic.ADC || in.mnemonic() == Mnemonic.SBB;
    if (carries) {
      flags.settled().call(Flags.class, "carry", 0).store(Bytecode.CARRY);
    }
    operands.reach(b, false);
    (writes ? operands.fetchToChange(a) : operands.fetch(a)).op(Opcodes.DUP).store(Bytecode.A);
    operands.get(b).op(Opcodes.DUP).store(Bytecode.B).op(opcode);
    if (carries) {
      code.load(Bytecode.CARRY).op(opcode);
    }
    if (writes) {
      finish(a);
    } else {
      code.store(Bytecode.RESULT);
    }
    flags.set(operation, a, carries);
  }

  /** Takes the result from the stack. */
  private void finish(Operand a) {
    code.op(Opcodes.DUP).store(Bytecode.RESULT);
    operands.set(a);
  }

  private void step(Operand a, int step) {
    operands.fetchToChange(a).op(Opcodes.DUP).store(Bytecode.A).with(Opcodes.IADD, step);
    finish(a);
    flags.setStep(step, a);
  }

  private void negate(Operand a) {
    operands.fetchToChange(a).op(Opcodes.DUP).store(Bytecode.B).op(Opcodes.INEG);
    finish(a);
    code.push(0).store(Bytecode.A);
    flags.set(Operation.SUBTRACT, a, false);
  }

  private void shift(Decoded in, Operation operation, int opcode) {
    Operand a = in.first();
    Operand by = in.second();
    boolean mayBeIdle = by.register() != Cpu.NONE || (by.value() & 31) == 0;
    int pad = operation == Operation.RIGHT_SIGNED ? a.pad() : 0;
    Label done = new Label();
    operands.fetchToChange(a);
    if (mayBeIdle) {
      code.store(Bytecode.X);
      operands.get(by).and(31).op(Opcodes.DUP).store(Bytecode.Y).jump(Opcodes.IFEQ, done);
      code.load(Bytecode.X);
    }
    code.op(Opcodes.DUP).store(Bytecode.A).with(Opcodes.ISHL, pad).with(Opcodes.ISHR, pad);
    (mayBeIdle ? code.load(Bytecode.Y) : code.push(by.value() & 31)).op(Opcodes.DUP);
    code.store(Bytecode.B).op(opcode);
    finish(a);
    flags.set(operation, a, false);
    if (mayBeIdle) {
      code.label(done);
      flags.forget();
    }
  }

  private void multiplyWide(Operand factor) {
    operands.reach(factor, false);
    code.object(Bytecode.BODY);
    operands.get(factor).call(RegionBody.class, "multiply", 1);
    operands.forgetRegisters();
    flags.forget();
  }

  private void multiply(Decoded in) {
    int last = in.instruction().getOpCount() - 1;
    operands.reach(in.second(), false);
    operands.getSigned(in.operand(last - 1)).op(Opcodes.DUP).store(Bytecode.A);
    operands.getSigned(in.operand(last)).op(Opcodes.DUP).store(Bytecode.B).op(Opcodes.IMUL);
    finish(in.first());
    flags.set(Operation.MULTIPLY, in.first(), false);
  }
}
