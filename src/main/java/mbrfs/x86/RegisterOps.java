package mbrfs.x86;

import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import org.jspecify.annotations.Nullable;

/** The commonest arithmetic where no operand is in memory, in ops that have no branch to take. */
final class RegisterOps {
  private RegisterOps() {}

  static @Nullable Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.ADD,
          Mnemonic.SUB,
          Mnemonic.CMP,
          Mnemonic.AND,
          Mnemonic.OR,
          Mnemonic.XOR,
          Mnemonic.TEST ->
          in.instruction().hasOpKind(OpKind.MEMORY)
              ? null
              : of(in.mnemonic(), in.first(), in.second());
      default -> null;
    };
  }

  private static Op of(int mnemonic, Operand a, Operand b) {
    return switch (mnemonic) {
      case Mnemonic.ADD ->
          cpu -> a.setDirect(cpu, cpu.flags.add(a.direct(cpu), b.direct(cpu), 0, a.pad()));
      case Mnemonic.SUB ->
          cpu -> a.setDirect(cpu, cpu.flags.subtract(a.direct(cpu), b.direct(cpu), 0, a.pad()));
      case Mnemonic.CMP -> cpu -> cpu.flags.subtract(a.direct(cpu), b.direct(cpu), 0, a.pad());
      case Mnemonic.AND ->
          cpu -> a.setDirect(cpu, cpu.flags.logic(a.direct(cpu) & b.direct(cpu), a.pad()));
      case Mnemonic.OR ->
          cpu -> a.setDirect(cpu, cpu.flags.logic(a.direct(cpu) | b.direct(cpu), a.pad()));
      case Mnemonic.XOR ->
          cpu -> a.setDirect(cpu, cpu.flags.logic(a.direct(cpu) ^ b.direct(cpu), a.pad()));
      default -> cpu -> cpu.flags.logic(a.direct(cpu) & b.direct(cpu), a.pad());
    };
  }
}
