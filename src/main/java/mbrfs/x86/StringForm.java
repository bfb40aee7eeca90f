package mbrfs.x86;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.MemorySize;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;

/**
 * What a string instruction does and how.
 *
 * @param size of one element, in bytes
 * @param addressSize of the pointers and the counter, in bytes
 */
public record StringForm(Kind kind, int size, int addressSize, boolean repeats) {
  /** The string instructions, without their sizes. */
  public enum Kind {
    MOVS,
    CMPS,
    STOS,
    LODS,
    SCAS,
    INS,
    OUTS;

    public boolean usesSource() {
      return this == MOVS || this == CMPS || this == LODS || this == OUTS;
    }

    public boolean usesDestination() {
      return this != LODS && this != OUTS;
    }

    public boolean compares() {
      return this == CMPS || this == SCAS;
    }
  }

  /** The form of an instruction that is a string instruction. */
  public static StringForm of(Instruction instruction) {
    Kind kind =
        switch (instruction.getMnemonic()) {
          case Mnemonic.MOVSB, Mnemonic.MOVSW, Mnemonic.MOVSD -> Kind.MOVS;
          case Mnemonic.CMPSB, Mnemonic.CMPSW, Mnemonic.CMPSD -> Kind.CMPS;
          case Mnemonic.STOSB, Mnemonic.STOSW, Mnemonic.STOSD -> Kind.STOS;
          case Mnemonic.LODSB, Mnemonic.LODSW, Mnemonic.LODSD -> Kind.LODS;
          case Mnemonic.SCASB, Mnemonic.SCASW, Mnemonic.SCASD -> Kind.SCAS;
          case Mnemonic.INSB, Mnemonic.INSW, Mnemonic.INSD -> Kind.INS;
          default -> Kind.OUTS;
        };
    boolean wide =
        instruction.hasOpKind(OpKind.MEMORY_SEG_ESI) || instruction.hasOpKind(OpKind.MEMORY_ESEDI);
    return new StringForm(
        kind,
        MemorySize.getSize(instruction.getMemorySize()),
        wide ? 4 : 2,
        instruction.getRepePrefix() || instruction.getRepnePrefix());
  }
}
