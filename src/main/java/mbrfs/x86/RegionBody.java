package mbrfs.x86;

import java.util.List;

/**
 * What the class of a region extends. The processor's state is in these fields while it runs. In
 * variables it would be no faster, since each of the many ways out would have to gather them.
 */
abstract class RegionBody {
  /** The names of the fields that hold the general registers, by their numbers. */
  static final List<String> REGISTERS =
      List.of("eax", "ecx", "edx", "ebx", "esp", "ebp", "esi", "edi");

  int eax;
  int ecx;
  int edx;
  int ebx;
  int esp;
  int ebp;
  int esi;
  int edi;

  /** Where the code goes on, after a block that leads out of the region. */
  int eip;

  /** The arguments of {@link LazyFlags#settle}. */
  int kind;

  int first;
  int second;
  int stepped;

  /** Instructions. Each block takes all of its own as it starts. */
  int left;

  /** The number of the {@link Region.Exit} that is taken if the code returns now. */
  int exit;

  /** The rounds in a row of a {@link BulkLoop}. */
  int rounds;

  /** Runs from the n-th block until it has to leave. For a negative n it does nothing. */
  abstract void run(Cpu cpu, Op[] ops, int entry);

  final void load(Cpu cpu) {
    int[] registers = cpu.registers;
    eax = registers[0];
    ecx = registers[1];
    edx = registers[2];
    ebx = registers[3];
    esp = registers[4];
    ebp = registers[5];
    esi = registers[6];
    edi = registers[7];
  }

  final void save(Cpu cpu) {
    int[] registers = cpu.registers;
    registers[0] = eax;
    registers[1] = ecx;
    registers[2] = edx;
    registers[3] = ebx;
    registers[4] = esp;
    registers[5] = ebp;
    registers[6] = esi;
    registers[7] = edi;
    settle(cpu);
  }

  /** Brings the processor's flags up to date. */
  final Flags settle(Cpu cpu) {
    if (kind != LazyFlags.SETTLED) {
      LazyFlags.settle(cpu.flags, kind, first, second, stepped);
      kind = LazyFlags.SETTLED;
    }
    return cpu.flags;
  }

  /** False means that the op has faulted, which it will do again outside. */
  final boolean call(Cpu cpu, Op op) {
    save(cpu);
    try {
      op.run(cpu);
    } catch (Fault fault) {
      return false;
    }
    load(cpu);
    return true;
  }

  /** False means that more than the arithmetic flags would change, and that none has. */
  final boolean takeFlags(Cpu cpu, int value, int size) {
    int now = cpu.flags.get();
    if (((value ^ now) & Reg.mask(size) & ~Flags.ARITHMETIC) != 0) {
      return false;
    }
    cpu.flags.set(now & ~Flags.ARITHMETIC | value & Flags.ARITHMETIC);
    kind = LazyFlags.SETTLED;
    return true;
  }

  /** MUL with 32 bits. */
  final void multiply(int factor) {
    first = eax;
    second = factor;
    kind = LazyFlags.kind(LazyFlags.Operation.MULTIPLY_UNSIGNED, 4);
    edx = (int) (LazyFlags.unsignedProduct(first, second) >> 32);
    eax = first * second;
  }
}
