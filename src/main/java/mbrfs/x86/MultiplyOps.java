package mbrfs.x86;

import static mbrfs.x86.Reg.AH;

import com.github.icedland.iced.x86.Mnemonic;
import org.jspecify.annotations.Nullable;

/** Multiplication and division. */
final class MultiplyOps {
  private MultiplyOps() {}

  static @Nullable Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.MUL -> multiplyWide(in.first(), false);
      case Mnemonic.IMUL ->
          switch (in.instruction().getOpCount()) {
            case 1 -> multiplyWide(in.first(), true);
            case 2 -> multiply(in.first(), in.first(), in.second());
            default -> multiply(in.first(), in.second(), in.operand(2));
          };
      case Mnemonic.DIV -> divide(in.first(), false);
      case Mnemonic.IDIV -> divide(in.first(), true);
      default -> null;
    };
  }

  private static Op multiply(Operand to, Operand a, Operand b) {
    return cpu -> {
      long product = (long) a.getSigned(cpu) * b.getSigned(cpu);
      to.set(cpu, (int) product);
      setFlags(cpu.flags, product, to.size(), true);
    };
  }

  private static Op multiplyWide(Operand factor, boolean signed) {
    int size = factor.size();
    Reg low = Reg.of(Cpu.ACCUMULATOR, size);
    Reg high = highHalf(size);
    return cpu -> {
      long product = extend(cpu.get(low), size, signed) * extend(factor.get(cpu), size, signed);
      cpu.set(low, (int) product);
      cpu.set(high, (int) (product >> 8 * size));
      setFlags(cpu.flags, product, size, signed);
    };
  }

  static void setFlags(Flags flags, long product, int size, boolean signed) {
    int overflow = extend(product, size, signed) == product ? 0 : 1;
    flags.logic((int) product, 32 - 8 * size);
    flags.setCarryAndOverflow(overflow, overflow);
  }

  private static Op divide(Operand by, boolean signed) {
    int size = by.size();
    Reg low = Reg.of(Cpu.ACCUMULATOR, size);
    Reg high = highHalf(size);
    return cpu -> {
      long divisor = extend(by.get(cpu), size, signed);
      long dividend =
          extend(cpu.get(high), size, signed) << 8 * size | extend(cpu.get(low), size, false);
      if (divisor == 0) {
        throw Fault.divide();
      }
      long quotient = signed ? dividend / divisor : Long.divideUnsigned(dividend, divisor);
      if (extend(quotient, size, signed) != quotient) {
        throw Fault.divide();
      }
      cpu.set(low, (int) quotient);
      cpu.set(high, (int) (dividend - quotient * divisor));
    };
  }

  private static Reg highHalf(int size) {
    return size == 1 ? AH : Reg.of(Cpu.DATA, size);
  }

  private static long extend(long value, int size, boolean signed) {
    int pad = 64 - 8 * size;
    return signed ? value << pad >> pad : value << pad >>> pad;
  }
}
