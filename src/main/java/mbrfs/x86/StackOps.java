package mbrfs.x86;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.Mnemonic;
import org.jspecify.annotations.Nullable;

/** Pushes, pops and stack frames. */
final class StackOps {
  private StackOps() {}

  static @Nullable Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.PUSH -> push(in, in.stackBytes());
      case Mnemonic.POP -> pop(in, in.stackBytes());
      case Mnemonic.PUSHA -> cpu -> pushAll(cpu, 2);
      case Mnemonic.PUSHAD -> cpu -> pushAll(cpu, 4);
      case Mnemonic.POPA -> cpu -> popAll(cpu, 2);
      case Mnemonic.POPAD -> cpu -> popAll(cpu, 4);
      case Mnemonic.PUSHF -> cpu -> pushFlags(cpu, 2);
      case Mnemonic.PUSHFD -> cpu -> pushFlags(cpu, 4);
      case Mnemonic.POPF -> cpu -> popFlags(cpu, 2);
      case Mnemonic.POPFD -> cpu -> popFlags(cpu, 4);
      case Mnemonic.ENTER ->
          enter(
              in.instruction().getCode() == Code.ENTERW_IMM16_IMM8 ? 2 : 4,
              in.first().value(),
              in.second().value() & 31);
      case Mnemonic.LEAVE -> leave(in.instruction().getCode() == Code.LEAVEW ? 2 : 4);
      default -> null;
    };
  }

  private static Op push(Decoded in, int size) {
    Segment segment = in.segment(0);
    if (segment != null) {
      return cpu -> cpu.push(size, segment.selector());
    }
    Operand from = in.first();
    return cpu -> cpu.push(size, from.get(cpu));
  }

  private static Op pop(Decoded in, int size) {
    Segment segment = in.segment(0);
    if (segment != null) {
      return cpu -> popSegment(cpu, segment, size);
    }
    Operand to = in.first();
    return to.isMemory()
        ? cpu -> popToMemory(cpu, to, size)
        : cpu -> to.setDirect(cpu, cpu.pop(size));
  }

  /** An address that is based on ESP uses the new one, so that has to move first. */
  private static void popToMemory(Cpu cpu, Operand to, int size) {
    int value = cpu.pop(size);
    try {
      to.store(cpu, value);
    } catch (Fault fault) {
      cpu.moveStack(-size);
      throw fault;
    }
  }

  private static void pushFlags(Cpu cpu, int size) {
    Privilege.requireVirtualIopl(cpu, "PUSHF");
    cpu.push(size, cpu.flags.get() & ~Flags.VIRTUAL_8086);
  }

  private static void popFlags(Cpu cpu, int size) {
    Privilege.requireVirtualIopl(cpu, "POPF");
    cpu.flags.set(Privilege.changeableFlags(cpu, size), cpu.pop(size));
  }

  private static void popSegment(Cpu cpu, Segment segment, int size) {
    int oldWidth = cpu.ss.offsetMask();
    cpu.protection.loadData(segment, cpu.stackValue(0, 2));
    cpu.setLow(Cpu.STACK, oldWidth, cpu.registers[Cpu.STACK] + size);
  }

  private static void pushAll(Cpu cpu, int size) {
    Stack stack = cpu.openStack();
    for (int register = 0; register < Reg.COUNT; register++) {
      stack.push(size, cpu.registers[register]);
    }
    stack.commit();
  }

  private static void popAll(Cpu cpu, int size) {
    Stack stack = cpu.openStack();
    int[] values = new int[Reg.COUNT];
    for (int register = Reg.COUNT - 1; register >= 0; register--) {
      values[register] = stack.pop(size);
    }
    for (int register = 0; register < Reg.COUNT; register++) {
      if (register != Cpu.STACK) {
        cpu.setLow(register, Reg.mask(size), values[register]);
      }
    }
    stack.commit();
  }

  private static Op enter(int size, int locals, int level) {
    return cpu -> {
      Stack stack = cpu.openStack();
      int outer = cpu.registers[Cpu.FRAME];
      stack.push(size, outer);
      int frame = stack.pointer();
      for (int i = 1; i < level; i++) {
        stack.push(size, cpu.read(cpu.ss, outer - i * size & cpu.ss.offsetMask(), size));
      }
      if (level > 0) {
        stack.push(size, frame);
      }
      stack.move(-locals);
      stack.checkTop();
      stack.commit();
      cpu.setLow(Cpu.FRAME, Reg.mask(size), frame);
    };
  }

  private static Op leave(int size) {
    return cpu -> {
      int frame = cpu.registers[Cpu.FRAME];
      int outer = cpu.read(cpu.ss, frame & cpu.ss.offsetMask(), size);
      cpu.setLow(Cpu.STACK, cpu.ss.offsetMask(), frame + size);
      cpu.setLow(Cpu.FRAME, Reg.mask(size), outer);
    };
  }
}
