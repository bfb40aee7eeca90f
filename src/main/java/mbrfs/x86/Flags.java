package mbrfs.x86;

/**
 * EFLAGS. Each arithmetic flag is kept as the number that it follows from, which is cheaper to
 * store than to work out. {@code pad} is the count of unused high bits: 24, 16 or 0.
 */
public final class Flags implements Stateful {
  public static final int CARRY = 1;
  public static final int PARITY = 1 << 2;
  public static final int ADJUST = 1 << 4;
  public static final int ZERO = 1 << 6;
  public static final int SIGN = 1 << 7;
  public static final int TRAP = 1 << 8;
  public static final int INTERRUPT = 1 << 9;
  public static final int DIRECTION = 1 << 10;
  public static final int OVERFLOW = 1 << 11;
  public static final int ARITHMETIC = CARRY | PARITY | ADJUST | ZERO | SIGN | OVERFLOW;

  /** A condition, as {@link #holds} takes it. Its opposite differs in the lowest bit. */
  static final int IF_ZERO = 4;

  static final int IO_PRIVILEGE = 3 << 12;
  static final int NESTED_TASK = 1 << 14;
  static final int RESUME = 1 << 16;
  static final int VIRTUAL_8086 = 1 << 17;
  static final int ALIGNMENT_CHECK = 1 << 18;

  private static final int ALWAYS_SET = 2;
  private static final int HAS_CPUID = 1 << 21;
  private static final int CONTROL =
      TRAP | INTERRUPT | DIRECTION | IO_PRIVILEGE | NESTED_TASK | ALIGNMENT_CHECK | HAS_CPUID;

  private int carryIfNegative;
  private int overflowIfNegative;
  private int signIfNegative;
  private int zeroIfZero = 1;
  private int parityOfLowByte = 1;
  private int adjustInBit4;
  private int control;

  public int get() {
    return ALWAYS_SET
        | control
        | carry()
        | (parity() ? PARITY : 0)
        | adjustInBit4 & ADJUST
        | (zero() ? ZERO : 0)
        | (signIfNegative < 0 ? SIGN : 0)
        | (overflowIfNegative < 0 ? OVERFLOW : 0);
  }

  /** Leaves virtual 8086 mode on or off, since more than a flag changes with it. */
  public void set(int value) {
    control = value & CONTROL | control & VIRTUAL_8086;
    carryIfNegative = -(value & CARRY);
    overflowIfNegative = -(value & OVERFLOW);
    signIfNegative = -(value & SIGN);
    zeroIfZero = ~value & ZERO;
    parityOfLowByte = ~value & PARITY;
    adjustInBit4 = value;
  }

  /** Replaces the flags in {@code mask}. */
  public void set(int mask, int value) {
    set(get() & ~mask | value & mask);
  }

  /** Tests a flag other than the arithmetic ones. */
  public boolean has(int controlFlag) {
    return (control & controlFlag) != 0;
  }

  void setControl(int controlFlags, boolean on) {
    control = on ? control | controlFlags : control & ~controlFlags;
  }

  int ioPrivilege() {
    return (control & IO_PRIVILEGE) >> Integer.numberOfTrailingZeros(IO_PRIVILEGE);
  }

  /** 0 or 1. */
  int carry() {
    return carryIfNegative >>> 31;
  }

  boolean zero() {
    return zeroIfZero == 0;
  }

  private boolean parity() {
    return (Integer.bitCount(parityOfLowByte & 0xff) & 1) == 0;
  }

  /** Tests a condition, numbered as in the low four bits of a conditional jump's opcode. */
  boolean holds(int condition) {
    boolean positive =
        switch (condition >> 1) {
          case 0 -> overflowIfNegative < 0;
          case 1 -> carryIfNegative < 0;
          case 2 -> zeroIfZero == 0;
          case 3 -> carryIfNegative < 0 || zeroIfZero == 0;
          case 4 -> signIfNegative < 0;
          case 5 -> parity();
          case 6 -> (signIfNegative ^ overflowIfNegative) < 0;
          default -> (signIfNegative ^ overflowIfNegative) < 0 || zeroIfZero == 0;
        };
    return positive == ((condition & 1) == 0);
  }

  /** Takes each flag from the lowest bit of its argument. */
  void setCarryAndOverflow(int carry, int overflow) {
    carryIfNegative = carry << 31;
    overflowIfNegative = overflow << 31;
  }

  void setCarry(int lowestBit) {
    carryIfNegative = lowestBit << 31;
  }

  void setZero(boolean zero) {
    zeroIfZero = zero ? 0 : 1;
  }

  int add(int a, int b, int carry, int pad) {
    int sum = a + b + carry;
    carryIfNegative = (a & b | (a | b) & ~sum) << pad;
    overflowIfNegative = ((a ^ sum) & (b ^ sum)) << pad;
    adjustInBit4 = a ^ b ^ sum;
    return result(sum, pad);
  }

  int subtract(int a, int b, int borrow, int pad) {
    int difference = a - b - borrow;
    carryIfNegative = (~a & b | (~a | b) & difference) << pad;
    overflowIfNegative = ((a ^ b) & (a ^ difference)) << pad;
    adjustInBit4 = a ^ b ^ difference;
    return result(difference, pad);
  }

  /** Adds 1 or -1, which leaves the carry alone. */
  int step(int a, int step, int pad) {
    int sum = a + step;
    overflowIfNegative = ((a ^ sum) & (step ^ sum)) << pad;
    adjustInBit4 = a ^ sum;
    return result(sum, pad);
  }

  int logic(int value, int pad) {
    carryIfNegative = 0;
    overflowIfNegative = 0;
    adjustInBit4 = 0;
    return result(value, pad);
  }

  private int result(int value, int pad) {
    signIfNegative = value << pad;
    zeroIfZero = value << pad;
    parityOfLowByte = value;
    return value;
  }
}
