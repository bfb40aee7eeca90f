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
      case Mnemonic.PUSHF -> cpu -> cpu.push(2, cpu.flags.get());
      case Mnemonic.PUSHFD -> cpu -> cpu.push(4, cpu.flags.get());
      case Mnemonic.POPF -> cpu -> cpu.flags.set(0xffff, cpu.pop(2));
      case Mnemonic.POPFD -> cpu -> cpu.flags.set(cpu.pop(4));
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
    return cpu -> to.set(cpu, cpu.pop(size));
  }

  private static void popSegment(Cpu cpu, Segment segment, int size) {
    int oldWidth = cpu.ss.offsetMask();
    cpu.protection.loadData(segment, cpu.stackValue(0, 2));
    cpu.setLow(Cpu.STACK, oldWidth, cpu.registers[Cpu.STACK] + size);
  }

  private static void pushAll(Cpu cpu, int size) {
    int stack = cpu.registers[Cpu.STACK];
    for (int register = 0; register < Reg.COUNT; register++) {
      cpu.push(size, register == Cpu.STACK ? stack : cpu.registers[register]);
    }
  }

  private static void popAll(Cpu cpu, int size) {
    for (int register = Reg.COUNT - 1; register >= 0; register--) {
      int value = cpu.pop(size);
      if (register != Cpu.STACK) {
        cpu.setLow(register, Reg.mask(size), value);
      }
    }
  }

  private static Op enter(int size, int locals, int level) {
    return cpu -> {
      int outer = cpu.registers[Cpu.FRAME];
      cpu.push(size, outer);
      int frame = cpu.registers[Cpu.STACK];
      for (int i = 1; i < level; i++) {
        cpu.push(size, cpu.read(cpu.ss, outer - i * size & cpu.ss.offsetMask(), size));
      }
      if (level > 0) {
        cpu.push(size, frame);
      }
      cpu.setLow(Cpu.FRAME, Reg.mask(size), frame);
      cpu.moveStack(-locals);
    };
  }

  private static Op leave(int size) {
    return cpu -> {
      cpu.setLow(Cpu.STACK, cpu.ss.offsetMask(), cpu.registers[Cpu.FRAME]);
      cpu.setLow(Cpu.FRAME, Reg.mask(size), cpu.pop(size));
    };
  }
}
