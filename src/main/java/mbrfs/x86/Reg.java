package mbrfs.x86;

import com.github.icedland.iced.x86.Register;

/** The general registers and their parts. */
public enum Reg {
  AL(0, 1, 0),
  CL(1, 1, 0),
  DL(2, 1, 0),
  BL(3, 1, 0),
  AH(0, 1, 8),
  CH(1, 1, 8),
  DH(2, 1, 8),
  BH(3, 1, 8),
  AX(0, 2, 0),
  CX(1, 2, 0),
  DX(2, 2, 0),
  BX(3, 2, 0),
  SP(4, 2, 0),
  BP(5, 2, 0),
  SI(6, 2, 0),
  DI(7, 2, 0),
  EAX(0, 4, 0),
  ECX(1, 4, 0),
  EDX(2, 4, 0),
  EBX(3, 4, 0),
  ESP(4, 4, 0),
  EBP(5, 4, 0),
  ESI(6, 4, 0),
  EDI(7, 4, 0);

  public static final int COUNT = 8;

  private static final Reg[] ALL = values();

  private final int number;
  private final int size;
  private final int shift;

  Reg(int number, int size, int shift) {
    this.number = number;
    this.size = size;
    this.shift = shift;
  }

  /** The register that an instruction encodes as {@code number} at that operand size. */
  public static Reg of(int number, int size) {
    return ALL[size / 2 * COUNT + number];
  }

  /** The register for one of the decoder's constants, which must be a general register. */
  public static Reg decoded(int register) {
    if (register >= Register.EAX) {
      return of(register - Register.EAX, 4);
    }
    return register >= Register.AX ? of(register - Register.AX, 2) : of(register - Register.AL, 1);
  }

  /** The bits of a value of 1, 2 or 4 bytes. */
  public static int mask(int size) {
    return -1 >>> 32 - 8 * size;
  }

  /** Which 32-bit register it is part of. */
  public int number() {
    return number;
  }

  public int size() {
    return size;
  }

  /** Its lowest bit within the 32-bit register. */
  public int shift() {
    return shift;
  }

  /** Its value, given that of the 32-bit register. */
  public int from(int whole) {
    return whole >>> shift & mask(size);
  }

  /** The 32-bit register after a write of {@code value} to this part. */
  public int into(int whole, int value) {
    return whole & ~(mask(size) << shift) | (value & mask(size)) << shift;
  }
}
