package mbrfs.x86;

import static mbrfs.x86.Reg.EAX;
import static mbrfs.x86.Reg.EBX;
import static mbrfs.x86.Reg.ECX;
import static mbrfs.x86.Reg.EDX;

import com.github.icedland.iced.x86.Mnemonic;
import org.jspecify.annotations.Nullable;

/** Addition, subtraction, comparison and logic. */
final class ArithmeticOps {
  private ArithmeticOps() {}

  static @Nullable Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.ADD -> add(in.first(), in.second());
      case Mnemonic.ADC -> addWithCarry(in.first(), in.second());
      case Mnemonic.SUB -> subtract(in.first(), in.second());
      case Mnemonic.SBB -> subtractWithBorrow(in.first(), in.second());
      case Mnemonic.CMP -> compare(in.first(), in.second());
      case Mnemonic.AND -> and(in.first(), in.second());
      case Mnemonic.OR -> or(in.first(), in.second());
      case Mnemonic.XOR -> xor(in.first(), in.second());
      case Mnemonic.TEST -> test(in.first(), in.second());
      case Mnemonic.INC -> step(in.first(), 1);
      case Mnemonic.DEC -> step(in.first(), -1);
      case Mnemonic.NEG -> negate(in.first());
      case Mnemonic.NOT -> invert(in.first());
      case Mnemonic.XADD -> exchangeAndAdd(in.first(), in.second());
      case Mnemonic.CMPXCHG -> compareAndExchange(in.first(), in.second());
      case Mnemonic.CMPXCHG8B -> compareAndExchangeLong(in.first());
      case Mnemonic.BOUND -> checkBounds(in.first(), in.second());
      case Mnemonic.CLC -> cpu -> cpu.flags.setCarry(0);
      case Mnemonic.STC -> cpu -> cpu.flags.setCarry(1);
      case Mnemonic.CMC -> cpu -> cpu.flags.setCarry(~cpu.flags.carry());
      default -> null;
    };
  }

  private static Op add(Operand a, Operand b) {
    return cpu -> a.set(cpu, cpu.flags.add(a.getToChange(cpu), b.get(cpu), 0, a.pad()));
  }

  private static Op addWithCarry(Operand a, Operand b) {
    return cpu ->
        a.set(cpu, cpu.flags.add(a.getToChange(cpu), b.get(cpu), cpu.flags.carry(), a.pad()));
  }

  private static Op subtract(Operand a, Operand b) {
    return cpu -> a.set(cpu, cpu.flags.subtract(a.getToChange(cpu), b.get(cpu), 0, a.pad()));
  }

  private static Op subtractWithBorrow(Operand a, Operand b) {
    return cpu ->
        a.set(cpu, cpu.flags.subtract(a.getToChange(cpu), b.get(cpu), cpu.flags.carry(), a.pad()));
  }

  private static Op compare(Operand a, Operand b) {
    return cpu -> cpu.flags.subtract(a.get(cpu), b.get(cpu), 0, a.pad());
  }

  private static Op and(Operand a, Operand b) {
    return cpu -> a.set(cpu, cpu.flags.logic(a.getToChange(cpu) & b.get(cpu), a.pad()));
  }

  private static Op or(Operand a, Operand b) {
    return cpu -> a.set(cpu, cpu.flags.logic(a.getToChange(cpu) | b.get(cpu), a.pad()));
  }

  private static Op xor(Operand a, Operand b) {
    return cpu -> a.set(cpu, cpu.flags.logic(a.getToChange(cpu) ^ b.get(cpu), a.pad()));
  }

  private static Op test(Operand a, Operand b) {
    return cpu -> cpu.flags.logic(a.get(cpu) & b.get(cpu), a.pad());
  }

  private static Op step(Operand a, int step) {
    return cpu -> a.set(cpu, cpu.flags.step(a.getToChange(cpu), step, a.pad()));
  }

  private static Op negate(Operand a) {
    return cpu -> a.set(cpu, cpu.flags.subtract(0, a.getToChange(cpu), 0, a.pad()));
  }

  private static Op invert(Operand a) {
    return cpu -> a.set(cpu, ~a.getToChange(cpu));
  }

  private static Op exchangeAndAdd(Operand a, Operand b) {
    return cpu -> {
      int old = a.getToChange(cpu);
      int sum = cpu.flags.add(old, b.get(cpu), 0, a.pad());
      // B may be part of A's address, or the same register as A, in which case the sum wins.
      if (a.isMemory()) {
        a.set(cpu, sum);
        b.set(cpu, old);
      } else {
        b.set(cpu, old);
        a.set(cpu, sum);
      }
    };
  }

  private static Op compareAndExchange(Operand a, Operand b) {
    Reg expected = Reg.of(Cpu.ACCUMULATOR, a.size());
    return cpu -> {
      int found = a.getToChange(cpu);
      cpu.flags.subtract(cpu.get(expected), found, 0, a.pad());
      if (cpu.flags.zero()) {
        a.set(cpu, b.get(cpu));
      } else {
        cpu.set(expected, found);
      }
    };
  }

  private static Op compareAndExchangeLong(Operand a) {
    return cpu -> {
      a.checkWrite(cpu, 0, Long.BYTES);
      int low = a.field(cpu, 0, 4);
      int high = a.field(cpu, 4, 4);
      cpu.flags.setZero(low == cpu.get(EAX) && high == cpu.get(EDX));
      if (cpu.flags.zero()) {
        a.setField(cpu, 0, 4, cpu.get(EBX));
        a.setField(cpu, 4, 4, cpu.get(ECX));
      } else {
        cpu.set(EAX, low);
        cpu.set(EDX, high);
      }
    };
  }

  private static Op checkBounds(Operand index, Operand bounds) {
    return cpu -> {
      int value = index.get(cpu) << index.pad();
      int lowest = bounds.field(cpu, 0, index.size()) << index.pad();
      int highest = bounds.field(cpu, index.size(), index.size()) << index.pad();
      if (value < lowest || value > highest) {
        throw Fault.bound();
      }
    };
  }
}
