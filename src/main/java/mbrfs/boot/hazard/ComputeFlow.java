package mbrfs.boot.hazard;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.EAX;
import static mbrfs.x86.Reg.EBX;
import static mbrfs.x86.Reg.ECX;
import static mbrfs.x86.Reg.EDX;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.RflagsBits;
import com.github.icedland.iced.x86.info.InstructionInfo;
import com.github.icedland.iced.x86.info.InstructionInfoFactory;
import com.github.icedland.iced.x86.info.OpAccess;
import com.github.icedland.iced.x86.info.UsedRegister;
import java.util.List;
import mbrfs.x86.Flags;
import mbrfs.x86.Seg;

/** Works out which bits of a result are undefined: exactly for common cases, else all or none. */
final class ComputeFlow {
  private static final int[][] FLAG_BITS = {
    {RflagsBits.CF, Flags.CARRY},
    {RflagsBits.PF, Flags.PARITY},
    {RflagsBits.AF, Flags.ADJUST},
    {RflagsBits.ZF, Flags.ZERO},
    {RflagsBits.SF, Flags.SIGN},
    {RflagsBits.OF, Flags.OVERFLOW},
    {RflagsBits.DF, Flags.DIRECTION}
  };

  private final ShadowState state;
  private final InstructionInfoFactory information = new InstructionInfoFactory();

  ComputeFlow(ShadowState state) {
    this.state = state;
  }

  /** The decoder's set of flags, as bits of FLAGS. */
  static int flags(int decoded) {
    int flags = 0;
    for (int[] pair : FLAG_BITS) {
      flags |= (decoded & pair[0]) == 0 ? 0 : pair[1];
    }
    return flags;
  }

  /** Follows an instruction that is about to run. */
  void follow(Instruction in) {
    int read = flags(in.getRflagsRead());
    if ((read & Flags.CARRY) != 0) {
      state.examine(state.flags());
    }
    boolean undefinedFlag = (state.undefinedFlags & read) != 0;
    switch (in.getMnemonic()) {
      case Mnemonic.AND, Mnemonic.OR, Mnemonic.XOR, Mnemonic.TEST -> logic(in);
      case Mnemonic.ADD, Mnemonic.ADC, Mnemonic.SUB, Mnemonic.SBB, Mnemonic.CMP ->
          sum(in, undefinedFlag);
      case Mnemonic.INC, Mnemonic.DEC, Mnemonic.NEG ->
          finish(in, state.operand(in, 0).plus(Shadow.DEFINED));
      case Mnemonic.NOT ->
          finish(
              in, state.operand(in, 0).combined(Shadow.DEFINED, state.operand(in, 0).undefined()));
      case Mnemonic.SHL,
          Mnemonic.SAL,
          Mnemonic.SHR,
          Mnemonic.SAR,
          Mnemonic.ROL,
          Mnemonic.ROR,
          Mnemonic.RCL,
          Mnemonic.RCR,
          Mnemonic.SHLD,
          Mnemonic.SHRD ->
          shift(in);
      case Mnemonic.CBW ->
          state.set(AH, state.get(AL).isUndefined() ? Shadow.UNDEFINED : Shadow.DEFINED);
      case Mnemonic.BSWAP ->
          state.setOperand(
              in, 0, new Shadow(Integer.reverseBytes(state.operand(in, 0).undefined()), 0));
      case Mnemonic.CPUID ->
          List.of(EAX, EBX, ECX, EDX).forEach(register -> state.set(register, Shadow.DEFINED));
      default -> anyOther(in, undefinedFlag);
    }
  }

  private void logic(Instruction in) {
    Shadow a = state.operand(in, 0);
    Shadow b = state.operand(in, 1);
    if (in.getMnemonic() == Mnemonic.XOR) {
      finish(in, isWithItself(in) ? Shadow.DEFINED : a.combined(b, a.undefined() | b.undefined()));
      return;
    }
    int undefined = a.undefined() | b.undefined();
    if (undefined != 0) {
      // A defined 0 settles a bit of an AND, and a defined 1 a bit of an OR.
      int invert = in.getMnemonic() == Mnemonic.OR ? -1 : 0;
      undefined &=
          (a.undefined() | state.value(in, 0) ^ invert)
              & (b.undefined() | state.value(in, 1) ^ invert);
    }
    state.examine(a.plus(b));
    finish(in, a.combined(b, undefined));
  }

  private void sum(Instruction in, boolean undefinedCarry) {
    boolean cancels =
        in.getMnemonic() != Mnemonic.ADD && in.getMnemonic() != Mnemonic.ADC && isWithItself(in);
    Shadow result = cancels ? Shadow.DEFINED : state.operand(in, 0).plus(state.operand(in, 1));
    if (in.getMnemonic() == Mnemonic.CMP) {
      state.examine(result);
    }
    finish(in, undefinedCarry ? Shadow.UNDEFINED : result);
  }

  private static boolean isWithItself(Instruction in) {
    return in.getOp0Kind() == OpKind.REGISTER
        && in.getOp1Kind() == OpKind.REGISTER
        && in.getOp0Register() == in.getOp1Register();
  }

  private void finish(Instruction in, Shadow result) {
    if (in.getMnemonic() != Mnemonic.CMP && in.getMnemonic() != Mnemonic.TEST) {
      state.setOperand(in, 0, result);
    }
    setFlags(in, result.part(0, ShadowState.size(in, 0)).isUndefined());
  }

  private void setFlags(Instruction in, boolean undefined) {
    state.setFlags(flags(in.getRflagsModified()), undefined ? Shadow.UNDEFINED : Shadow.DEFINED);
    state.undefinedFlags &= ~flags(in.getRflagsCleared() | in.getRflagsSet());
  }

  private void shift(Instruction in) {
    int last = in.getOpCount() - 1;
    int count = state.value(in, last) & 31;
    if ((state.operand(in, last).undefined() & 31) != 0) {
      finish(in, Shadow.UNDEFINED);
      return;
    }
    int top = 8 * ShadowState.size(in, 0) - 1;
    int bits = state.operand(in, 0).undefined();
    int carry = state.undefinedFlags & Flags.CARRY;
    int filler = state.operand(in, 1).undefined();
    for (int i = 0; i < count; i++) {
      int leaving = isLeftward(in) ? bits >> top & 1 : bits & 1;
      int entering =
          switch (in.getMnemonic()) {
            case Mnemonic.ROL, Mnemonic.ROR -> leaving;
            case Mnemonic.RCL, Mnemonic.RCR -> carry;
            case Mnemonic.SAR -> bits >> top & 1;
            case Mnemonic.SHLD -> filler >> top - i & 1;
            case Mnemonic.SHRD -> filler >> i & 1;
            default -> 0;
          };
      bits = isLeftward(in) ? bits << 1 | entering : bits >>> 1 | entering << top;
      carry = leaving;
    }
    if (count > 0) {
      finish(in, state.operand(in, 0).combined(Shadow.DEFINED, bits));
      state.setFlags(Flags.CARRY, new Shadow(carry, 0));
    }
  }

  private static boolean isLeftward(Instruction in) {
    return switch (in.getMnemonic()) {
      case Mnemonic.SHL, Mnemonic.SAL, Mnemonic.ROL, Mnemonic.RCL, Mnemonic.SHLD -> true;
      default -> false;
    };
  }

  private void anyOther(Instruction in, boolean undefinedFlag) {
    InstructionInfo info = information.getInfo(in);
    boolean undefined = undefinedFlag;
    int inMemory = in.getOp0Kind() == OpKind.MEMORY ? 0 : 1;
    int memoryAccess = in.hasOpKind(OpKind.MEMORY) ? info.getOpAccess(inMemory) : OpAccess.NONE;
    for (UsedRegister used : info.getUsedRegisters()) {
      undefined |=
          reads(used.getAccess())
              && !Seg.isSegment(used.getRegister())
              && state.register(used.getRegister()).isUndefined();
    }
    undefined |= reads(memoryAccess) && state.operand(in, inMemory).isUndefined();
    Shadow result = undefined ? Shadow.UNDEFINED : Shadow.DEFINED;
    if (writes(memoryAccess)) {
      state.setOperand(in, inMemory, result);
    }
    for (UsedRegister used : info.getUsedRegisters()) {
      if (writes(used.getAccess())) {
        state.setRegister(used.getRegister(), result);
      }
    }
    setFlags(in, undefined);
  }

  private static boolean reads(int access) {
    return access == OpAccess.READ
        || access == OpAccess.READ_WRITE
        || access == OpAccess.READ_COND_WRITE;
  }

  private static boolean writes(int access) {
    return access == OpAccess.WRITE
        || access == OpAccess.COND_WRITE
        || access == OpAccess.READ_WRITE
        || access == OpAccess.READ_COND_WRITE;
  }
}
