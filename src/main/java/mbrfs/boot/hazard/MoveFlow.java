package mbrfs.boot.hazard;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.BP;
import static mbrfs.x86.Reg.SP;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import mbrfs.x86.Reg;
import mbrfs.x86.Seg;

/** Carries shadows along with values that are only copied, which is no use of them. */
final class MoveFlow {
  private static final Shadow RETURN_ADDRESS = Shadow.marked(Shadow.RELATIVE);

  private final ShadowState state;

  MoveFlow(ShadowState state) {
    this.state = state;
  }

  /** Follows an instruction that is about to run, or returns false if it is not of this kind. */
  boolean follow(Instruction in) {
    int stackBytes = Math.abs(in.getStackPointerIncrement());
    switch (in.getMnemonic()) {
      case Mnemonic.MOV, Mnemonic.MOVZX -> state.setOperand(in, 0, state.operand(in, 1));
      case Mnemonic.LEA -> state.setOperand(in, 0, state.offset(in));
      case Mnemonic.XCHG -> exchange(in);
      case Mnemonic.XLATB -> state.set(AL, state.operand(in, 0));
      case Mnemonic.LDS -> loadPointer(in, Seg.DS);
      case Mnemonic.LES -> loadPointer(in, Seg.ES);
      case Mnemonic.LFS -> loadPointer(in, Seg.FS);
      case Mnemonic.LGS -> loadPointer(in, Seg.GS);
      case Mnemonic.LSS -> loadPointer(in, Seg.SS);
      case Mnemonic.LAHF -> state.set(AH, state.flags());
      case Mnemonic.SAHF -> state.setFlags(0xff, state.get(AH));
      case Mnemonic.PUSH -> state.push(-stackBytes, stackBytes, state.operand(in, 0));
      case Mnemonic.POP -> state.setOperand(in, 0, state.stack(0, stackBytes));
      case Mnemonic.PUSHF, Mnemonic.PUSHFD -> state.push(-stackBytes, stackBytes, state.flags());
      case Mnemonic.POPF, Mnemonic.POPFD -> state.setFlags(-1, state.stack(0, 2));
      case Mnemonic.PUSHA, Mnemonic.PUSHAD -> pushAll(stackBytes / Reg.COUNT);
      case Mnemonic.POPA, Mnemonic.POPAD -> popAll(stackBytes / Reg.COUNT);
      case Mnemonic.ENTER -> enter(in.getCode() == Code.ENTERW_IMM16_IMM8 ? 2 : 4);
      case Mnemonic.LEAVE -> leave(in.getCode() == Code.LEAVEW ? 2 : 4);
      case Mnemonic.CALL -> call(in, stackBytes);
      case Mnemonic.JMP -> jump(in);
      case Mnemonic.RETF -> state.set(Seg.CS, state.stack(returnSize(in), 2));
      case Mnemonic.INT, Mnemonic.INT1, Mnemonic.INT3 -> interrupt();
      case Mnemonic.IRET, Mnemonic.IRETD -> {
        state.set(Seg.CS, state.stack(returnSize(in), 2));
        state.setFlags(-1, state.stack(2 * returnSize(in), 2));
      }
      case Mnemonic.RET, Mnemonic.INTO, Mnemonic.NOP, Mnemonic.RESERVEDNOP, Mnemonic.INVALID -> {}
      default -> {
        return false;
      }
    }
    return true;
  }

  /** The size of the offset that a return pops. */
  static int returnSize(Instruction in) {
    return switch (in.getCode()) {
      case Code.RETND, Code.RETND_IMM16, Code.RETFD, Code.RETFD_IMM16, Code.IRETD -> 4;
      default -> 2;
    };
  }

  void interrupt() {
    state.push(-2, 2, state.flags());
    state.push(-4, 2, state.get(Seg.CS));
    state.push(-6, 2, RETURN_ADDRESS);
    state.set(Seg.CS, Shadow.DEFINED);
  }

  private void exchange(Instruction in) {
    Shadow first = state.operand(in, 0);
    state.setOperand(in, 0, state.operand(in, 1));
    state.setOperand(in, 1, first);
  }

  private void loadPointer(Instruction in, Seg segment) {
    int size = ShadowState.size(in, 0);
    Shadow offset = state.field(in, 0, size);
    state.set(segment, state.field(in, size, 2));
    state.setOperand(in, 0, offset);
  }

  private void pushAll(int size) {
    for (int number = 0; number < Reg.COUNT; number++) {
      state.push(-(number + 1) * size, size, state.get(Reg.of(number, size)));
    }
  }

  private void popAll(int size) {
    for (int number = 0; number < Reg.COUNT; number++) {
      if (number != SP.number()) {
        state.set(Reg.of(number, size), state.stack((Reg.COUNT - 1 - number) * size, size));
      }
    }
  }

  private void enter(int size) {
    Reg frame = Reg.of(BP.number(), size);
    state.push(-size, size, state.get(frame));
    state.set(frame, state.get(SP));
  }

  private void leave(int size) {
    state.set(SP, state.get(BP));
    state.set(
        Reg.of(BP.number(), size),
        state.memory.read(state.cpu.ss.base() + state.cpu.get(BP), size));
  }

  private void call(Instruction in, int stackBytes) {
    boolean far = in.isCallFar() || in.isCallFarIndirect();
    int size = far ? stackBytes / 2 : stackBytes;
    Shadow segment = state.get(Seg.CS);
    jump(in);
    if (far) {
      state.push(-size, size, segment);
    }
    state.push(-stackBytes, size, RETURN_ADDRESS);
  }

  private void jump(Instruction in) {
    if (in.isJmpFar() || in.isCallFar()) {
      state.set(Seg.CS, Shadow.DEFINED);
    } else if (in.isJmpFarIndirect() || in.isCallFarIndirect()) {
      state.set(Seg.CS, state.field(in, ShadowState.size(in, 0) - 2, 2));
    }
  }
}
