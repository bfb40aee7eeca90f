package mbrfs.x86;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;

import com.github.icedland.iced.x86.Mnemonic;
import org.jspecify.annotations.Nullable;

/** The adjustments for decimal arithmetic, which boot code uses to print numbers in few bytes. */
final class DecimalOps {
  private static final int BYTE_PAD = 24;

  private DecimalOps() {}

  static @Nullable Op of(Decoded in) {
    int radix = in.instruction().getImmediate8() & 0xff;
    return switch (in.mnemonic()) {
      case Mnemonic.DAA -> cpu -> adjustPacked(cpu, 1);
      case Mnemonic.DAS -> cpu -> adjustPacked(cpu, -1);
      case Mnemonic.AAA -> cpu -> adjustUnpacked(cpu, 1);
      case Mnemonic.AAS -> cpu -> adjustUnpacked(cpu, -1);
      case Mnemonic.AAM -> cpu -> split(cpu, radix);
      case Mnemonic.AAD -> cpu -> join(cpu, radix);
      default -> null;
    };
  }

  private static void adjustPacked(Cpu cpu, int sign) {
    boolean low = lowDigitOverflowed(cpu);
    boolean high = cpu.get(AL) > 0x99 || cpu.flags.carry() != 0;
    int value = cpu.get(AL) + (low ? sign * 6 : 0);
    boolean carry = high || value < 0;
    cpu.set(AL, cpu.flags.logic(value + (high ? sign * 0x60 : 0), BYTE_PAD));
    cpu.flags.set(Flags.ADJUST | Flags.CARRY, (low ? Flags.ADJUST : 0) | (carry ? Flags.CARRY : 0));
  }

  private static void adjustUnpacked(Cpu cpu, int sign) {
    boolean adjust = lowDigitOverflowed(cpu);
    cpu.set(AX, cpu.get(AX) + (adjust ? sign * 0x106 : 0) & 0xff0f);
    cpu.flags.set(Flags.ADJUST | Flags.CARRY, adjust ? -1 : 0);
  }

  private static boolean lowDigitOverflowed(Cpu cpu) {
    return (cpu.get(AL) & 0xf) > 9 || (cpu.flags.get() & Flags.ADJUST) != 0;
  }

  private static void split(Cpu cpu, int radix) {
    if (radix == 0) {
      throw Fault.divide();
    }
    cpu.set(AH, cpu.get(AL) / radix);
    cpu.set(AL, cpu.flags.logic(cpu.get(AL) % radix, BYTE_PAD));
  }

  private static void join(Cpu cpu, int radix) {
    cpu.set(AX, cpu.flags.logic(cpu.get(AH) * radix + cpu.get(AL) & 0xff, BYTE_PAD));
  }
}
