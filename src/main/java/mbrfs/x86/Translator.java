package mbrfs.x86;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.Register;
import com.github.icedland.iced.x86.dec.CodeReader;
import com.github.icedland.iced.x86.dec.Decoder;
import java.util.ArrayList;
import java.util.List;

/** Decodes the bytes at CS:EIP into a block of ops. */
final class Translator extends CodeReader {
  private static final int LONGEST_INSTRUCTION = 15;
  private static final int SURCHARGE = 100;

  private final Cpu cpu;
  private final Decoder narrow = new Decoder(16, this, 0L);
  private final Decoder wide = new Decoder(32, this, 0L);
  private int address;

  Translator(Cpu cpu) {
    this.cpu = cpu;
  }

  @Override
  public int readByte() {
    return cpu.memory.peek(address++, 1);
  }

  Block translate(boolean single) {
    Decoder decoder = cpu.cs.isBig() ? wide : narrow;
    decoder.setIP(Integer.toUnsignedLong(cpu.eip));
    int start = cpu.cs.base() + cpu.eip;
    address = start;
    List<Instruction> instructions = new ArrayList<>();
    List<Op> ops = new ArrayList<>();
    boolean last = single;
    do {
      Instruction instruction = decoder.decode();
      instructions.add(instruction);
      ops.add(op(new Decoded(instruction, cpu)));
      cpu.charge(SURCHARGE);
      if (last || endsBlock(instruction) || !cpu.cs.contains(instruction.getNextIP32(), 1)) {
        break;
      }
      // Interrupts are taken between blocks, so one must end where STI first lets them in.
      last = instruction.getMnemonic() == Mnemonic.STI;
    } while (address - start + LONGEST_INSTRUCTION <= Block.MAX_LENGTH
        && !cpu.memory.looksUntouched(address, Long.BYTES));
    return new Block(instructions, ops, cpu.memory.physical(start), cpu.cs);
  }

  private static Op op(Decoded decoded) {
    Op op = MoveOps.of(decoded);
    op = op != null ? op : RegisterOps.of(decoded);
    op = op != null ? op : ArithmeticOps.of(decoded);
    op = op != null ? op : BranchOps.of(decoded);
    op = op != null ? op : StackOps.of(decoded);
    op = op != null ? op : ShiftOps.of(decoded);
    op = op != null ? op : MultiplyOps.of(decoded);
    op = op != null ? op : BitOps.of(decoded);
    op = op != null ? op : DecimalOps.of(decoded);
    op = op != null ? op : StringOp.of(decoded);
    return op != null ? op : SystemOps.of(decoded);
  }

  static boolean endsBlock(Instruction instruction) {
    return switch (instruction.getMnemonic()) {
      case Mnemonic.HLT,
          Mnemonic.IN,
          Mnemonic.OUT,
          Mnemonic.POPF,
          Mnemonic.POPFD,
          Mnemonic.RDTSC,
          Mnemonic.LMSW ->
          true;
      default ->
          instruction.getFlowControl() != FlowControl.NEXT
              || instruction.getCode() == Code.MOV_CR_R32
              || instruction.isStringInstruction() && StringOp.endsBlock(instruction);
    };
  }

  static boolean delaysInterrupts(Instruction instruction) {
    return instruction.getMnemonic() == Mnemonic.STI || loadsStackSegment(instruction);
  }

  static boolean loadsStackSegment(Instruction instruction) {
    return instruction.getOp0Register() == Register.SS
        && instruction.getMnemonic() != Mnemonic.PUSH;
  }
}
