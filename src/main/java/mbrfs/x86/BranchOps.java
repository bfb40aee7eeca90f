package mbrfs.x86;

import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.ECX;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import org.jspecify.annotations.Nullable;

/** Jumps, calls, returns, loops and software interrupts. */
final class BranchOps {
  private static final int BREAKPOINT_VECTOR = 3;
  private static final int OVERFLOW_VECTOR = 4;

  private BranchOps() {}

  static @Nullable Op of(Decoded in) {
    Instruction instruction = in.instruction();
    int target = in.target();
    if (instruction.isJccShortOrNear()) {
      return jumpIf(in.condition(), target);
    }
    return switch (in.mnemonic()) {
      case Mnemonic.JMP -> jump(in, target);
      case Mnemonic.CALL -> call(in, target);
      case Mnemonic.RET -> returnNear(in.stackBytes() - released(in), in.stackBytes());
      case Mnemonic.RETF -> returnFar((in.stackBytes() - released(in)) / 2, released(in));
      case Mnemonic.JCXZ -> jumpIfNoCount(CX, target);
      case Mnemonic.JECXZ -> jumpIfNoCount(ECX, target);
      case Mnemonic.LOOP, Mnemonic.LOOPE, Mnemonic.LOOPNE -> loop(in, target);
      case Mnemonic.INT -> interrupt(in.first().value());
      case Mnemonic.INT1 -> cpu -> cpu.executor.signal(Executor.DEBUG_VECTOR);
      case Mnemonic.INT3 -> cpu -> cpu.executor.callHandler(BREAKPOINT_VECTOR);
      case Mnemonic.INTO -> BranchOps::interruptOnOverflow;
      case Mnemonic.IRET -> cpu -> FarReturns.fromInterrupt(cpu, 2);
      case Mnemonic.IRETD -> cpu -> FarReturns.fromInterrupt(cpu, 4);
      default -> null;
    };
  }

  private static Op jumpIf(int condition, int target) {
    return cpu -> {
      if (cpu.flags.holds(condition)) {
        cpu.eip = target;
      }
    };
  }

  private static Op jump(Decoded in, int target) {
    if (in.instruction().isJmpShortOrNear()) {
      return cpu -> cpu.eip = target;
    }
    if (in.instruction().isJmpNearIndirect()) {
      Operand to = in.first();
      return cpu -> cpu.eip = to.get(cpu);
    }
    return far(in, FarJumps.NO_RETURN);
  }

  private static Op far(Decoded in, int returnSize) {
    Instruction instruction = in.instruction();
    if (instruction.getOp0Kind() == OpKind.MEMORY) {
      Operand pointer = in.first();
      int size = pointer.size() - 2;
      return cpu -> {
        int offset = pointer.field(cpu, 0, size);
        FarJumps.go(cpu, pointer.field(cpu, size, 2), offset, returnSize);
      };
    }
    int selector = instruction.getFarBranchSelector() & 0xffff;
    int offset =
        instruction.getOp0Kind() == OpKind.FAR_BRANCH16
            ? instruction.getFarBranch16() & 0xffff
            : instruction.getFarBranch32();
    return cpu -> FarJumps.go(cpu, selector, offset, returnSize);
  }

  private static Op call(Decoded in, int target) {
    int size = in.stackBytes();
    if (in.instruction().isCallNear()) {
      return cpu -> callNear(cpu, size, target);
    }
    if (in.instruction().isCallNearIndirect()) {
      Operand to = in.first();
      return cpu -> callNear(cpu, size, to.get(cpu));
    }
    return far(in, size / 2);
  }

  private static void callNear(Cpu cpu, int size, int target) {
    cpu.push(size, cpu.eip);
    cpu.eip = target;
  }

  /** The bytes of arguments that a return takes off the stack. */
  private static int released(Decoded in) {
    return in.instruction().getOpCount() == 0 ? 0 : in.first().value();
  }

  private static Op returnNear(int size, int stackBytes) {
    return cpu -> {
      cpu.eip = cpu.stackValue(0, size);
      cpu.moveStack(stackBytes);
    };
  }

  private static Op returnFar(int size, int released) {
    return cpu -> FarReturns.fromCall(cpu, size, released);
  }

  private static Op jumpIfNoCount(Reg counter, int target) {
    return cpu -> {
      if (cpu.get(counter) == 0) {
        cpu.eip = target;
      }
    };
  }

  private static Op loop(Decoded in, int target) {
    int mask = Reg.mask(in.counterSize());
    boolean always = in.mnemonic() == Mnemonic.LOOP;
    boolean whileZero = in.mnemonic() == Mnemonic.LOOPE;
    return cpu -> {
      int count = cpu.registers[Cpu.COUNTER] - 1 & mask;
      cpu.setLow(Cpu.COUNTER, mask, count);
      if (count != 0 && (always || cpu.flags.zero() == whileZero)) {
        cpu.eip = target;
      }
    };
  }

  private static Op interrupt(int vector) {
    return cpu -> {
      Privilege.requireVirtualIopl(cpu, "INT");
      cpu.executor.callHandler(vector);
    };
  }

  private static void interruptOnOverflow(Cpu cpu) {
    if ((cpu.flags.get() & Flags.OVERFLOW) != 0) {
      cpu.executor.callHandler(OVERFLOW_VECTOR);
    }
  }
}
