package mbrfs.x86;

/** The descriptor tables, and loading segment registers from them at ring 0. */
final class Protection implements Stateful {
  /** Where a descriptor table is. */
  static final class Table implements Stateful {
    int base;
    int limit;

    Table(int limit) {
      this.limit = limit;
    }
  }

  private static final int IN_LDT = 4;
  private static final int RING = 3;
  private static final int LDT_TYPE = 2;
  private static final int TSS_16 = 1;
  private static final int TSS_32 = 9;

  final Table gdt = new Table(0);
  final Table idt = new Table(0x3ff);
  int ldtSelector;
  int taskSelector;

  private final Table ldt = new Table(0);
  private final Cpu cpu;

  Protection(Cpu cpu) {
    this.cpu = cpu;
  }

  void loadData(Segment segment, int selector) {
    if (!cpu.isProtected()) {
      segment.loadReal(selector);
    } else if (selector <= RING && segment != cpu.ss) {
      segment.loadNull(selector);
    } else {
      Descriptor descriptor = descriptor(selector);
      boolean fits =
          segment == cpu.ss
              ? descriptor.isWritable() && (descriptor.privilege() | selector & RING) == 0
              : descriptor.isReadable() && descriptor.privilege() >= (selector & RING);
      load(segment, selector, descriptor, fits);
    }
  }

  /** A far jump or call, or the way into an interrupt handler. */
  void jump(int selector, int offset) {
    if (cpu.isProtected()) {
      Descriptor descriptor = descriptor(selector);
      switch (descriptor.systemType()) {
        case TSS_16, TSS_32, Interrupts.TASK_GATE -> throw new Unsupported("a task switch");
        case 4, 12 -> throw new Unsupported("a call gate");
        default ->
            load(
                cpu.cs,
                selector & ~RING,
                descriptor,
                descriptor.isCode() && descriptor.privilege() == 0);
      }
    } else {
      cpu.cs.loadReal(selector);
    }
    cpu.eip = offset;
  }

  void returnTo(int selector, int offset) {
    if (cpu.isProtected() && (selector & RING) != 0 && descriptor(selector).isCode()) {
      throw new Unsupported("code outside ring 0");
    }
    jump(selector, offset);
  }

  void loadLdt(int selector) {
    Descriptor descriptor = selector <= RING ? new Descriptor(0, 0) : descriptor(selector);
    if (selector > RING && descriptor.systemType() != LDT_TYPE) {
      throw refused(selector, "is not an LDT");
    }
    ldtSelector = selector;
    ldt.base = descriptor.base();
    ldt.limit = (int) Math.min(descriptor.limit(), 0xffff);
  }

  void loadTask(int selector) {
    int type = descriptor(selector).systemType();
    if (type != TSS_16 && type != TSS_32) {
      throw refused(selector, "is not a free task");
    }
    taskSelector = selector;
  }

  private void load(Segment segment, int selector, Descriptor descriptor, boolean fits) {
    if (!fits) {
      throw refused(selector, "does not suit " + segment.name());
    }
    if (!descriptor.isPresent()) {
      throw segment == cpu.ss ? Fault.stack(selector & ~RING) : Fault.notPresent(selector & ~RING);
    }
    if (!descriptor.has(Descriptor.ACCESSED)) {
      cpu.memory.write(address(selector) + 4, 4, descriptor.high() | Descriptor.ACCESSED);
    }
    segment.load(selector, descriptor);
  }

  private Descriptor descriptor(int selector) {
    if (selector <= RING) {
      throw refused(selector, "is null");
    }
    if ((selector | 7) > table(selector).limit) {
      throw refused(selector, "lies past the end of its table");
    }
    return descriptorAt(address(selector));
  }

  Descriptor descriptorAt(int address) {
    return new Descriptor(cpu.memory.read(address, 4), cpu.memory.read(address + 4, 4));
  }

  private int address(int selector) {
    return table(selector).base + (selector & ~7);
  }

  private Table table(int selector) {
    return (selector & IN_LDT) == 0 ? gdt : ldt;
  }

  private static Fault refused(int selector, String why) {
    return Fault.protection(
        selector & ~RING, "selector 0x" + Integer.toHexString(selector) + " " + why);
  }
}
