package mbrfs.x86;

import com.github.icedland.iced.x86.Mnemonic;
import org.jspecify.annotations.Nullable;

/** Shifts and rotations. A count is taken modulo 32, and a count of zero changes no flag. */
final class ShiftOps {
  private ShiftOps() {}

  /** Works out the result and sets the flags, for a count from 1 to 31. */
  @FunctionalInterface
  private interface Shift {
    int apply(Flags flags, int value, int count, int bits);
  }

  static @Nullable Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.SHL, Mnemonic.SAL -> shift(in, ShiftOps::left);
      case Mnemonic.SHR -> shift(in, ShiftOps::right);
      case Mnemonic.SAR -> shift(in, ShiftOps::rightSigned);
      case Mnemonic.ROL -> shift(in, ShiftOps::rotateLeft);
      case Mnemonic.ROR -> shift(in, ShiftOps::rotateRight);
      case Mnemonic.RCL -> shift(in, ShiftOps::rotateLeftWithCarry);
      case Mnemonic.RCR -> shift(in, ShiftOps::rotateRightWithCarry);
      case Mnemonic.SHLD -> shiftDouble(in.first(), in.second(), in.operand(2), true);
      case Mnemonic.SHRD -> shiftDouble(in.first(), in.second(), in.operand(2), false);
      default -> null;
    };
  }

  private static Op shift(Decoded in, Shift shift) {
    Operand a = in.first();
    Operand by = in.second();
    return cpu -> {
      int count = by.get(cpu) & 31;
      int value = a.getToChange(cpu);
      if (count != 0) {
        a.set(cpu, shift.apply(cpu.flags, value, count, 8 * a.size()));
      }
    };
  }

  static int left(Flags flags, int value, int count, int bits) {
    return finish(flags, value << count, value << count - 1, bits, true);
  }

  static int right(Flags flags, int value, int count, int bits) {
    return finish(flags, value >>> count, value >>> count - 1, bits, false);
  }

  static int rightSigned(Flags flags, int value, int count, int bits) {
    int signed = value << 32 - bits >> 32 - bits;
    return finish(flags, signed >> count, signed >> count - 1, bits, false);
  }

  /** Sets the flags from the result and from what it was one step earlier. */
  private static int finish(Flags flags, int result, int previous, int bits, boolean left) {
    flags.logic(result, 32 - bits);
    flags.setCarryAndOverflow(
        left ? previous >> bits - 1 : previous, (previous ^ result) >> bits - 1);
    return result;
  }

  private static int rotateLeft(Flags flags, int value, int count, int bits) {
    int result = (int) rotate(Integer.toUnsignedLong(value), count % bits, bits);
    flags.setCarryAndOverflow(result, result ^ result >> bits - 1);
    return result;
  }

  private static int rotateRight(Flags flags, int value, int count, int bits) {
    int result = (int) rotate(Integer.toUnsignedLong(value), bits - count % bits, bits);
    flags.setCarryAndOverflow(result >> bits - 1, result >> bits - 1 ^ result >> bits - 2);
    return result;
  }

  private static int rotateLeftWithCarry(Flags flags, int value, int count, int bits) {
    long result = rotate(withCarry(flags, value, bits), count % (bits + 1), bits + 1);
    int carry = (int) (result >> bits);
    flags.setCarryAndOverflow(carry, carry ^ (int) result >> bits - 1);
    return (int) result;
  }

  private static int rotateRightWithCarry(Flags flags, int value, int count, int bits) {
    long result = rotate(withCarry(flags, value, bits), bits + 1 - count % (bits + 1), bits + 1);
    flags.setCarryAndOverflow(
        (int) (result >> bits), (int) (result >> bits - 1 ^ result >> bits - 2));
    return (int) result;
  }

  private static long withCarry(Flags flags, int value, int bits) {
    return (long) flags.carry() << bits | Integer.toUnsignedLong(value);
  }

  private static long rotate(long value, int left, int bits) {
    return value << left | value >>> bits - left;
  }

  private static Op shiftDouble(Operand a, Operand fill, Operand by, boolean left) {
    int bits = 8 * a.size();
    return cpu -> {
      int count = by.get(cpu) & 31;
      long value = Integer.toUnsignedLong(a.getToChange(cpu));
      long filler = Integer.toUnsignedLong(fill.get(cpu));
      if (count == 0) {
        return;
      }
      // Past 16 bits, a 16-bit shift takes in its own operand again, as Intel's processors do.
      long ring = filler << bits | value | (bits == 16 ? filler << 48 | value << 32 : 0);
      int step = left ? -1 : 1;
      int result = (int) Long.rotateRight(ring, step * count);
      int previous = (int) Long.rotateRight(ring, step * (count - 1));
      a.set(cpu, finish(cpu.flags, result, previous, bits, left));
    };
  }
}
