package mbrfs.x86;

import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import org.jspecify.annotations.Nullable;

/** Instructions that test, change or look for single bits. */
final class BitOps {
  private BitOps() {}

  static @Nullable Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.BT, Mnemonic.BTS, Mnemonic.BTR, Mnemonic.BTC -> testBit(in);
      // A processor without TZCNT and LZCNT ignores their prefix, and compilers count on it.
      case Mnemonic.BSF, Mnemonic.TZCNT -> scan(in.first(), in.second(), true);
      case Mnemonic.BSR, Mnemonic.LZCNT -> scan(in.first(), in.second(), false);
      case Mnemonic.SETO,
          Mnemonic.SETNO,
          Mnemonic.SETB,
          Mnemonic.SETAE,
          Mnemonic.SETE,
          Mnemonic.SETNE,
          Mnemonic.SETBE,
          Mnemonic.SETA,
          Mnemonic.SETS,
          Mnemonic.SETNS,
          Mnemonic.SETP,
          Mnemonic.SETNP,
          Mnemonic.SETL,
          Mnemonic.SETGE,
          Mnemonic.SETLE,
          Mnemonic.SETG ->
          setIf(in.condition(), in.first());
      default -> null;
    };
  }

  private static Op testBit(Decoded in) {
    int mnemonic = in.mnemonic();
    Operand bits = in.first();
    Operand number = in.second();
    int size = bits.size();
    // A bit number in a register reaches beyond the operand, in either direction.
    boolean reaches = bits.isMemory() && in.instruction().getOp1Kind() == OpKind.REGISTER;
    return cpu -> {
      int distance = number.getSigned(cpu) >> 3 & -size;
      int bit = number.get(cpu) & 8 * size - 1;
      if (mnemonic != Mnemonic.BT && bits.isMemory()) {
        bits.checkWrite(cpu, reaches ? distance : 0, size);
      }
      int value = reaches ? bits.field(cpu, distance, size) : bits.get(cpu);
      if (mnemonic != Mnemonic.BT && reaches) {
        bits.setField(cpu, distance, size, change(mnemonic, value, 1 << bit));
      } else if (mnemonic != Mnemonic.BT) {
        bits.set(cpu, change(mnemonic, value, 1 << bit));
      }
      cpu.flags.setCarry(value >> bit);
    };
  }

  private static int change(int mnemonic, int value, int bit) {
    return switch (mnemonic) {
      case Mnemonic.BTS -> value | bit;
      case Mnemonic.BTR -> value & ~bit;
      default -> value ^ bit;
    };
  }

  private static Op scan(Operand to, Operand from, boolean forward) {
    return cpu -> {
      int value = from.get(cpu);
      cpu.flags.setZero(value == 0);
      if (value != 0) {
        to.set(
            cpu,
            forward
                ? Integer.numberOfTrailingZeros(value)
                : 31 - Integer.numberOfLeadingZeros(value));
      }
    };
  }

  private static Op setIf(int condition, Operand to) {
    return cpu -> to.set(cpu, cpu.flags.holds(condition) ? 1 : 0);
  }
}
