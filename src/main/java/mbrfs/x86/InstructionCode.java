package mbrfs.x86;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.ConditionCode;
import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Mnemonic;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;

/** Writes the code of instructions that do not jump. */
final class InstructionCode {
  /** Rarer instructions that touch only their operands, general registers and the flags. */
  private static final Set<Integer> LEFT_TO_OPS =
      Set.of(
          Mnemonic.ROL,
          Mnemonic.ROR,
          Mnemonic.RCL,
          Mnemonic.RCR,
          Mnemonic.SHLD,
          Mnemonic.SHRD,
          Mnemonic.MUL,
          Mnemonic.IMUL,
          Mnemonic.DIV,
          Mnemonic.IDIV,
          Mnemonic.BSF,
          Mnemonic.BSR,
          Mnemonic.TZCNT,
          Mnemonic.LZCNT,
          Mnemonic.BSWAP,
          Mnemonic.XCHG,
          Mnemonic.CBW,
          Mnemonic.CWDE,
          Mnemonic.CWD,
          Mnemonic.CDQ,
          Mnemonic.CMC,
          Mnemonic.LAHF,
          Mnemonic.SAHF);

  private static final Set<Integer> MULTIPLYING =
      Set.of(Mnemonic.MUL, Mnemonic.IMUL, Mnemonic.DIV, Mnemonic.IDIV);

  /** The ops that the code calls, by their numbers. */
  final List<Op> calledOps = new ArrayList<>();

  private final Bytecode code;
  private final OperandCode operands;
  private final FlagCode flags;
  private final ArithmeticCode arithmetic;

  InstructionCode(Bytecode code, OperandCode operands, FlagCode flags) {
    this.code = code;
    this.operands = operands;
    this.flags = flags;
    arithmetic = new ArithmeticCode(code, operands, flags);
  }

  /** What writes the code of an instruction. Null if compiled code has to end before it. */
  @Nullable Runnable of(Decoded in, Op op) {
    if (!in.hasPlainOperands()) {
      return null;
    }
    if (in.instruction().isStringInstruction()) {
      return ofString(in, StringForm.of(in.instruction()));
    }
    Runnable writer = arithmetic.of(in);
    writer = writer != null ? writer : ofMove(in);
    return writer != null ? writer : ofOp(in, op);
  }

  /** Once its memory has been reached, an op can do nothing that the machine has to hear of. */
  private @Nullable Runnable ofOp(Decoded in, Op op) {
    return switch (in.mnemonic()) {
      case Mnemonic.PUSHF, Mnemonic.PUSHFD ->
          in.cpu().isVirtual() ? null : () -> pushFlags(in.stackBytes());
      case Mnemonic.POPF, Mnemonic.POPFD ->
          in.cpu().isVirtual() ? null : () -> popFlags(in.stackBytes());
      case Mnemonic.CLC, Mnemonic.STC -> () -> setCarry(in.mnemonic() == Mnemonic.STC ? 1 : 0);
      // These reach beyond an operand in memory.
      case Mnemonic.BT, Mnemonic.BTS, Mnemonic.BTR, Mnemonic.BTC ->
          in.first().isMemory() ? null : () -> call(op);
      default -> LEFT_TO_OPS.contains(in.mnemonic()) ? () -> reachAndCall(in, op) : null;
    };
  }

  private void setCarry(int carry) {
    flags.settled().push(carry).call(Flags.class, "setCarry", 1);
    flags.forget();
  }

  private void pushFlags(int size) {
    operands.reach(operands.onStack(-size, size), true);
    flags.settled().call(Flags.class, "get", 0);
    operands.set(operands.onStack(-size, size));
    operands.add(operands.stackPointer(), -size);
  }

  private void popFlags(int size) {
    operands.reach(operands.onStack(0, size), false);
    code.object(Bytecode.BODY).object(Bytecode.CPU);
    operands.get(operands.onStack(0, size)).push(size).call(RegionBody.class, "takeFlags", 3);
    code.jump(Opcodes.IFEQ, code.leaving);
    operands.add(operands.stackPointer(), size);
    flags.forget();
  }

  private void reachAndCall(Decoded in, Op op) {
    for (int index = 0; index < in.instruction().getOpCount(); index++) {
      boolean isOnlyRead = index > 0 || MULTIPLYING.contains(in.mnemonic());
      operands.reach(in.operand(index), !isOnlyRead);
    }
    call(op);
  }

  private @Nullable Runnable ofMove(Decoded in) {
    if (in.instruction().getConditionCode() != ConditionCode.NONE) {
      return ofConditional(in);
    }
    return switch (in.mnemonic()) {
      case Mnemonic.MOV, Mnemonic.MOVZX -> () -> operands.move(in.second(), in.first());
      case Mnemonic.MOVSX -> () -> extend(in.first(), in.second());
      case Mnemonic.LEA -> () -> loadAddress(in.first(), in.second());
      case Mnemonic.NOT -> () -> invert(in.first());
      case Mnemonic.PUSH -> () -> operands.push(in.first(), in.stackBytes());
      case Mnemonic.POP -> in.first().isMemory() ? null : () -> pop(in.first(), in.stackBytes());
      case Mnemonic.LEAVE ->
          () -> leave(in.cpu(), in.instruction().getCode() == Code.LEAVEW ? 2 : 4);
      case Mnemonic.NOP, Mnemonic.PAUSE, Mnemonic.ENDBR32 -> () -> {};
      default -> null;
    };
  }

  /** SETcc has one operand and CMOVcc two. The coprocessor's have no plain ones. */
  private @Nullable Runnable ofConditional(Decoded in) {
    if (in.instruction().getFlowControl() != FlowControl.NEXT) {
      return null;
    }
    return in.instruction().getOpCount() == 1 ? () -> setIf(in) : () -> moveIf(in);
  }

  private void setIf(Decoded in) {
    Label done = new Label();
    code.push(1).store(Bytecode.X);
    flags.jumpIf(in.condition(), done);
    code.push(0).store(Bytecode.X).label(done);
    operands.reach(in.first(), true);
    code.load(Bytecode.X);
    operands.set(in.first());
  }

  private void moveIf(Decoded in) {
    Label done = new Label();
    operands.fetch(in.second()).store(Bytecode.X);
    flags.jumpIf(in.condition() ^ 1, done);
    code.load(Bytecode.X);
    operands.set(in.first());
    code.label(done);
  }

  private void extend(Operand to, Operand from) {
    operands.reach(from, false);
    operands.getSigned(from);
    operands.set(to);
  }

  private void loadAddress(Operand to, Operand place) {
    operands.offset(place);
    operands.set(to);
  }

  private void invert(Operand a) {
    operands.fetchToChange(a).with(Opcodes.IXOR, -1);
    operands.set(a);
  }

  private void pop(Operand to, int size) {
    operands.fetch(operands.onStack(0, size));
    operands.add(operands.stackPointer(), size);
    operands.set(to);
  }

  private void leave(Cpu cpu, int size) {
    operands.fetch(OperandCode.pointedTo(cpu.ss, Cpu.FRAME, cpu.ss.offsetMask(), 0, size));
    operands.get(operands.register(Cpu.FRAME, 4)).with(Opcodes.IADD, size);
    operands.set(operands.stackPointer());
    operands.set(operands.register(Cpu.FRAME, size));
  }

  private @Nullable Runnable ofString(Decoded in, StringForm form) {
    int mask = Reg.mask(form.addressSize());
    Operand accumulator = operands.register(Cpu.ACCUMULATOR, form.size());
    Operand source = OperandCode.pointedTo(in.stringSource(), Cpu.SOURCE, mask, 0, form.size());
    Operand target = OperandCode.pointedTo(in.cpu().es, Cpu.DESTINATION, mask, 0, form.size());
    if (form.repeats()) {
      return null;
    }
    int step = in.cpu().flags.has(Flags.DIRECTION) ? -form.size() : form.size();
    return switch (form.kind()) {
      case MOVS -> () -> moveElement(source, target, form, step);
      case LODS -> () -> moveElement(source, accumulator, form, step);
      case STOS -> () -> moveElement(accumulator, target, form, step);
      default -> null;
    };
  }

  private void moveElement(Operand from, Operand to, StringForm form, int step) {
    operands.move(from, to);
    for (Operand operand : List.of(from, to)) {
      if (operand.isMemory()) {
        operands.add(operands.register(operand.register(), form.addressSize()), step);
      }
    }
  }

  private void call(Op op) {
    operands.forgetRegisters();
    flags.forget();
    code.object(Bytecode.BODY).object(Bytecode.CPU).object(Bytecode.OPS).push(calledOps.size());
    code.op(Opcodes.AALOAD).call(RegionBody.class, "call", 2).jump(Opcodes.IFEQ, code.leaving);
    calledOps.add(op);
  }
}
