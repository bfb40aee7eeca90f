package mbrfs.x86;

import com.github.icedland.iced.x86.CodeSize;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.fmt.StringOutput;
import com.github.icedland.iced.x86.fmt.nasm.NasmFormatter;

/** An instruction and the code segment that it ran in. */
public record Site(int selector, Instruction instruction) {
  public Location location() {
    return new Location(
        selector, instruction.getIP32(), instruction.getCodeSize() == CodeSize.CODE32);
  }

  /** The instruction as NASM writes it. */
  public String text() {
    StringOutput output = new StringOutput();
    Syntax.format(instruction, output);
    return output.toString();
  }

  /** Apart, so that only a run whose text is read pays for loading the formatter. */
  private static final class Syntax {
    private static final NasmFormatter FORMATTER = new NasmFormatter();

    static {
      FORMATTER.getOptions().setHexPrefix("0x");
      FORMATTER.getOptions().setHexSuffix("");
      FORMATTER.getOptions().setUppercaseHex(false);
      FORMATTER.getOptions().setSpaceAfterOperandSeparator(true);
      FORMATTER.getOptions().setShowBranchSize(false);
      FORMATTER.getOptions().setBranchLeadingZeros(false);
    }

    private Syntax() {}

    static synchronized void format(Instruction instruction, StringOutput output) {
      FORMATTER.format(instruction, output);
    }
  }
}
