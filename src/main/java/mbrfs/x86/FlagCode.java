package mbrfs.x86;

import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;

/**
 * Writes the code that keeps {@link LazyFlags} and tests them. Within a block it knows what set
 * them, so that most conditions become one comparison.
 */
final class FlagCode {
  private static final int IF_BELOW = 2;
  private static final int IF_BELOW_OR_EQUAL = 6;
  private static final int IF_SIGN = 8;
  private static final int IF_LESS = 12;
  private static final int IF_LESS_OR_EQUAL = 14;

  /** What the variables tell. RESULT serves for all but the first. */
  private enum Knowledge {
    NOTHING,
    RESULT,
    /** And that there is neither a carry nor an overflow. */
    LOGIC,
    /** And that A and B were compared. */
    COMPARISON
  }

  private final Bytecode code;
  private Knowledge knowledge = Knowledge.NOTHING;
  private int pad;

  FlagCode(Bytecode code) {
    this.code = code;
  }

  void forget() {
    knowledge = Knowledge.NOTHING;
  }

  /** A, B and RESULT are those of an operation, and so is CARRY if one went in. */
  void set(LazyFlags.Operation operation, Operand first, boolean withCarry) {
    code.load(Bytecode.A).put("first").load(Bytecode.B).put("second");
    int kind = LazyFlags.kind(operation, first.size());
    if (withCarry) {
      code.load(Bytecode.CARRY).with(Opcodes.IOR, kind).put("kind");
    } else {
      code.put("kind", kind);
    }
    pad = first.pad();
    knowledge =
        switch (operation) {
          case SUBTRACT -> withCarry ? Knowledge.RESULT : Knowledge.COMPARISON;
          case AND, OR, XOR -> Knowledge.LOGIC;
          default -> Knowledge.RESULT;
        };
  }

  /** A and RESULT are those of an INC or DEC. */
  void setStep(int step, Operand first) {
    code.load(Bytecode.A).put("stepped").get("kind").and(LazyFlags.OPERATION_BITS);
    code.with(Opcodes.IOR, LazyFlags.stepKind(step, first.size())).put("kind");
    pad = first.pad();
    knowledge = Knowledge.RESULT;
  }

  /** Pushes the processor's flags, brought up to date. */
  Bytecode settled() {
    return code.object(Bytecode.BODY).object(Bytecode.CPU).call(RegionBody.class, "settle", 1);
  }

  /** The condition is numbered as {@link Flags#holds} takes it. */
  void jumpIf(int condition, Label label) {
    int positive = condition & ~1;
    int relation = relation(positive);
    // The JVM numbers its jumps in pairs of opposites too.
    int jump = Opcodes.IFEQ + (relation - Opcodes.IFEQ ^ condition & 1);
    if (knowledge == Knowledge.COMPARISON && relation != Opcodes.NOP && positive != IF_SIGN) {
      int bias = positive == IF_BELOW || positive == IF_BELOW_OR_EQUAL ? Integer.MIN_VALUE : 0;
      code.load(Bytecode.A).with(Opcodes.ISHL, pad).with(Opcodes.IADD, bias);
      code.load(Bytecode.B).with(Opcodes.ISHL, pad).with(Opcodes.IADD, bias);
      code.jump(jump - Opcodes.IFEQ + Opcodes.IF_ICMPEQ, label);
    } else if (isToldByResult(positive)) {
      code.load(Bytecode.RESULT).with(Opcodes.ISHL, pad).jump(jump, label);
    } else {
      settled().push(condition).call(Flags.class, "holds", 1).jump(Opcodes.IFNE, label);
    }
  }

  private static int relation(int positive) {
    return switch (positive) {
      case Flags.IF_ZERO -> Opcodes.IFEQ;
      case IF_BELOW, IF_SIGN, IF_LESS -> Opcodes.IFLT;
      case IF_BELOW_OR_EQUAL, IF_LESS_OR_EQUAL -> Opcodes.IFLE;
      default -> Opcodes.NOP;
    };
  }

  private boolean isToldByResult(int positive) {
    return switch (positive) {
      case Flags.IF_ZERO, IF_SIGN -> knowledge != Knowledge.NOTHING;
      case IF_LESS, IF_LESS_OR_EQUAL -> knowledge == Knowledge.LOGIC;
      default -> false;
    };
  }
}
