package mbrfs.x86;

/**
 * The flags as compiled code keeps them: as the latest operation and its operands, and a later INC
 * or DEC, which leaves the carry alone. A kind is a number that names both.
 */
final class LazyFlags {
  /** What set all the arithmetic flags. */
  enum Operation {
    /** Nothing since the flags were last settled. */
    NONE,
    ADD,
    SUBTRACT,
    AND,
    OR,
    XOR,
    LEFT,
    RIGHT,
    RIGHT_SIGNED,
    MULTIPLY,
    MULTIPLY_UNSIGNED
  }

  /** The kind that leaves the processor's flags as they are. */
  static final int SETTLED = 0;

  /** The bits of a kind that name the operation. Its lowest is the carry that went in. */
  static final int OPERATION_BITS = 0xff;

  private static final Operation[] OPERATIONS = Operation.values();
  private static final int DOWN = 1 << 11;

  private LazyFlags() {}

  @SuppressWarnings("EnumOrdinal") // A kind is never kept beyond the process.
  static int kind(Operation operation, int size) {
    return operation.ordinal() << 4 | size << 1;
  }

  static int stepKind(int step, int size) {
    return size << 8 | (step < 0 ? DOWN : 0);
  }

  static long unsignedProduct(int a, int b) {
    return Integer.toUnsignedLong(a) * Integer.toUnsignedLong(b);
  }

  /** Does to the flags what the ops would have done. */
  static void settle(Flags flags, int kind, int a, int b, int stepped) {
    int bits = 8 * (kind >> 1 & 7);
    int pad = 32 - bits;
    switch (OPERATIONS[(kind & OPERATION_BITS) >> 4]) {
      case NONE -> {}
      case ADD -> flags.add(a, b, kind & 1, pad);
      case SUBTRACT -> flags.subtract(a, b, kind & 1, pad);
      case AND -> flags.logic(a & b, pad);
      case OR -> flags.logic(a | b, pad);
      case XOR -> flags.logic(a ^ b, pad);
      case LEFT -> ShiftOps.left(flags, a, b, bits);
      case RIGHT -> ShiftOps.right(flags, a, b, bits);
      case RIGHT_SIGNED -> ShiftOps.rightSigned(flags, a, b, bits);
      case MULTIPLY -> MultiplyOps.setFlags(flags, (long) a * b, bits / 8, true);
      case MULTIPLY_UNSIGNED -> MultiplyOps.setFlags(flags, unsignedProduct(a, b), 4, false);
    }
    if (kind > OPERATION_BITS) {
      flags.step(stepped, (kind & DOWN) == 0 ? 1 : -1, 32 - 8 * (kind >> 8 & 7));
    }
  }
}
