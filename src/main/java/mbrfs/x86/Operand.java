package mbrfs.x86;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.MemorySize;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;

/**
 * A general register, a constant or a place in memory. It is one record and not three classes so
 * that ops can inline it.
 *
 * @param register the register itself, or the base of the address
 * @param shift the register's lowest bit, or the scale of the index as a power of two
 * @param value the constant, or the displacement
 * @param mask the bits of the register, or of the address
 */
public record Operand(
    boolean isMemory,
    int size,
    int register,
    int index,
    int shift,
    int value,
    int mask,
    Segment segment) {

  /** An operand of an instruction, other than a segment or system register. */
  static Operand of(Instruction instruction, int index, Cpu cpu) {
    return switch (instruction.getOpKind(index)) {
      case OpKind.REGISTER -> of(Reg.decoded(instruction.getOpRegister(index)), cpu);
      case OpKind.MEMORY -> inMemory(instruction, cpu);
      case OpKind.IMMEDIATE8, OpKind.IMMEDIATE8_2ND ->
          constant(instruction.getImmediate(index), 1, cpu);
      case OpKind.IMMEDIATE16, OpKind.IMMEDIATE8TO16 ->
          constant(instruction.getImmediate(index), 2, cpu);
      default -> constant(instruction.getImmediate(index), 4, cpu);
    };
  }

  static Operand of(Reg register, Cpu cpu) {
    int size = register.size();
    return new Operand(
        false, size, register.number(), 0, register.shift(), 0, Reg.mask(size), cpu.ds);
  }

  static Operand constant(long value, int size, Cpu cpu) {
    return new Operand(false, size, Cpu.NONE, 0, 0, (int) value & Reg.mask(size), 0, cpu.ds);
  }

  /** The operand of an instruction that lies in memory. */
  public static Operand inMemory(Instruction instruction, Cpu cpu) {
    int base = instruction.getMemoryBase();
    int index = instruction.getMemoryIndex();
    boolean wide =
        base >= Register.EAX || index >= Register.EAX || instruction.getMemoryDisplSize() == 4;
    return new Operand(
        true,
        MemorySize.getSize(instruction.getMemorySize()),
        base == Register.NONE ? Cpu.NONE : Reg.decoded(base).number(),
        index == Register.NONE ? Cpu.NONE : Reg.decoded(index).number(),
        instruction.getRawMemoryIndexScale(),
        instruction.getMemoryDisplacement32(),
        wide ? -1 : 0xffff,
        Seg.decoded(instruction.getMemorySegment()).in(cpu));
  }

  boolean isSameRegister(Operand other) {
    return !isMemory && !other.isMemory && register == other.register && shift == other.shift;
  }

  /** Where it lies in its segment. */
  public int offset(Cpu cpu) {
    return cpu.registers[register] + (cpu.registers[index] << shift) + value & mask;
  }

  /** The unused high bits of its value. */
  int pad() {
    return 32 - 8 * size;
  }

  int get(Cpu cpu) {
    return isMemory ? load(cpu) : direct(cpu);
  }

  /** The value of a register or a constant. Ops for these alone are the fastest. */
  int direct(Cpu cpu) {
    return cpu.registers[register] >>> shift & mask | value;
  }

  int load(Cpu cpu) {
    return cpu.read(segment, offset(cpu), size);
  }

  /** The value of an operand that is written next, which then cannot fault. */
  int getToChange(Cpu cpu) {
    if (!isMemory) {
      return direct(cpu);
    }
    cpu.checkWrite(segment, offset(cpu), size);
    return load(cpu);
  }

  void checkWrite(Cpu cpu, int distance, int length) {
    cpu.checkWrite(segment, offset(cpu) + distance & mask, length);
  }

  int getSigned(Cpu cpu) {
    return get(cpu) << pad() >> pad();
  }

  /** Reads a field of an operand in memory that has several, such as a far pointer. */
  int field(Cpu cpu, int distance, int fieldSize) {
    return cpu.read(segment, offset(cpu) + distance & mask, fieldSize);
  }

  void setField(Cpu cpu, int distance, int fieldSize, int newValue) {
    cpu.write(segment, offset(cpu) + distance & mask, fieldSize, newValue);
  }

  void set(Cpu cpu, int newValue) {
    if (isMemory) {
      store(cpu, newValue);
    } else {
      setDirect(cpu, newValue);
    }
  }

  void setDirect(Cpu cpu, int newValue) {
    cpu.registers[register] =
        cpu.registers[register] & ~(mask << shift) | (newValue & mask) << shift;
  }

  void store(Cpu cpu, int newValue) {
    cpu.write(segment, offset(cpu), size, newValue);
  }
}
