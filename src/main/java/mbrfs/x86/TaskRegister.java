package mbrfs.x86;

/** TR, and what the present task's TSS says of stacks and ports. */
final class TaskRegister implements Stateful {
  private static final int PORT_MAP_FIELD = 0x66;
  private static final int LONG_RING_STACKS = 4;
  private static final int LONG_INTERRUPT_STACKS = 0x24;

  private final Cpu cpu;
  private int selector;

  // Until the first LTR, a processor takes the start of memory for a TSS.
  private long base;
  private long limit = 0xffff;
  private boolean wide = true;

  TaskRegister(Cpu cpu) {
    this.cpu = cpu;
  }

  int selector() {
    return selector;
  }

  int base() {
    return (int) base;
  }

  boolean isWide() {
    return wide;
  }

  /** LTR. */
  void load(int newSelector) {
    Descriptor descriptor = cpu.protection.global(newSelector, Fault.PROTECTION);
    if (!descriptor.isTask(false) || cpu.control.isLongMode() && !descriptor.isWide()) {
      throw Fault.refused(Fault.PROTECTION, newSelector, "is not a free task");
    }
    descriptor.requirePresent(newSelector);
    long newBase = cpu.protection.systemBase(newSelector, descriptor);
    cpu.protection.markBusy(newSelector, true);
    set(newSelector, descriptor, newBase);
  }

  void set(int newSelector, Descriptor descriptor, long newBase) {
    selector = newSelector;
    base = newBase;
    limit = descriptor.limit();
    wide = descriptor.isWide();
  }

  /** The selector of the task that this one is nested in. */
  int previous() {
    return cpu.mmu.readSystem(base, 2);
  }

  Stack innerStack(int ring) {
    int size = wide ? 4 : 2;
    int at = size + 2 * size * ring;
    int stackSelector = stackField(at + size, 2);
    return new Stack(cpu, ring, stackSelector, stackField(at, size), Fault.INVALID_TSS);
  }

  long longRingStack(int ring) {
    return longStack(LONG_RING_STACKS + ring * Long.BYTES);
  }

  /** They are numbered from 1. */
  long longInterruptStack(int number) {
    return longStack(LONG_INTERRUPT_STACKS + (number - 1) * Long.BYTES);
  }

  private long longStack(int at) {
    return (long) stackField(at + 4, 4) << 32 | Integer.toUnsignedLong(stackField(at, 4));
  }

  private int stackField(int at, int size) {
    if (at + size - 1 > limit) {
      throw Fault.refused(Fault.INVALID_TSS, selector, "is a TSS too short to name the stack");
    }
    return cpu.mmu.readSystem(base + at, size);
  }

  /** The processor always reads two bytes of the map, and both must be within the limit. */
  boolean permitsPort(int port, int size) {
    if (!wide || PORT_MAP_FIELD + 1 > limit) {
      return false;
    }
    int at = cpu.mmu.readSystem(base + PORT_MAP_FIELD, 2) + port / 8;
    return at + 1 <= limit && (cpu.mmu.readSystem(base + at, 2) >> port % 8 & (1 << size) - 1) == 0;
  }
}
