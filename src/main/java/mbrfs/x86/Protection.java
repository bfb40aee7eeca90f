package mbrfs.x86;

import org.jspecify.annotations.Nullable;

/**
 * The descriptor tables, and loading data and stack segments from them. Where a method takes a
 * {@code vector}, it is that of the exception for a selector that is refused.
 */
final class Protection implements Stateful {
  /** Where a descriptor table is. */
  static final class Table implements Stateful {
    long base;
    int limit;

    Table(int limit) {
      this.limit = limit;
    }
  }

  private static final int TYPE_BYTE = 5;

  final Table gdt = new Table(0);
  final Table idt = new Table(0x3ff);
  int ldtSelector;

  private final Table ldt = new Table(0);
  private final Cpu cpu;

  Protection(Cpu cpu) {
    this.cpu = cpu;
  }

  void loadData(Segment segment, int selector) {
    loadData(segment, selector, Fault.PROTECTION);
  }

  void loadData(Segment segment, int selector, int vector) {
    if (cpu.usesParagraphs()) {
      segment.loadReal(selector);
    } else if (Selector.isNull(selector) && segment != cpu.ss) {
      segment.loadNull(selector);
    } else {
      Descriptor descriptor =
          segment == cpu.ss ? stack(selector, cpu.ring, vector) : data(segment, selector, vector);
      markAccessed(selector, descriptor);
      segment.load(selector, descriptor);
    }
  }

  private Descriptor data(Segment segment, int selector, int vector) {
    Descriptor descriptor = descriptor(selector, vector);
    if (!descriptor.isReadable()) {
      throw Fault.refused(vector, selector, "does not suit " + segment.name());
    }
    requireVisible(selector, descriptor, vector);
    descriptor.requirePresent(selector);
    return descriptor;
  }

  /** The descriptor of a stack for that ring. */
  Descriptor stack(int selector, int ring, int vector) {
    Descriptor descriptor = descriptor(selector, vector);
    if (!descriptor.isWritable()
        || descriptor.privilege() != ring
        || Selector.ring(selector) != ring) {
      throw Fault.refused(vector, selector, "does not suit SS in ring " + ring);
    }
    if (!descriptor.isPresent()) {
      throw Fault.refused(Fault.STACK, selector, "is not present");
    }
    return descriptor;
  }

  /** Whether both the present ring and the selector's own may use a descriptor. */
  boolean isVisible(int selector, Descriptor descriptor) {
    return descriptor.outermostRing() >= Math.max(cpu.ring, Selector.ring(selector));
  }

  void requireVisible(int selector, Descriptor descriptor, int vector) {
    if (!isVisible(selector, descriptor)) {
      throw Fault.refused(vector, selector, "is kept for ring " + descriptor.privilege());
    }
  }

  void loadLdt(int selector) {
    loadLdt(selector, Fault.PROTECTION, Fault.NOT_PRESENT);
  }

  void loadLdt(int selector, int vector, int vectorIfAbsent) {
    if (Selector.isNull(selector)) {
      clearLdt(selector);
      return;
    }
    Descriptor descriptor = global(selector, vector);
    if (descriptor.systemType() != Descriptor.LDT) {
      throw Fault.refused(vector, selector, "is not an LDT");
    }
    if (!descriptor.isPresent()) {
      throw Fault.refused(vectorIfAbsent, selector, "is not present");
    }
    ldt.base = systemBase(selector, descriptor);
    ldt.limit = (int) Math.min(descriptor.limit(), Selector.MASK);
    ldtSelector = selector;
  }

  void clearLdt(int selector) {
    ldtSelector = selector;
    ldt.base = 0;
    ldt.limit = 0;
  }

  /** The base of an LDT or a TSS, whose descriptor takes two entries in long mode. */
  long systemBase(int selector, Descriptor descriptor) {
    long base = Integer.toUnsignedLong(descriptor.base());
    if (!cpu.control.isLongMode()) {
      return base;
    }
    Descriptor upper = find(selector + Descriptor.SIZE);
    if (upper == null || upper.systemType() != 0 || !Mmu.isCanonical((long) upper.low() << 32)) {
      throw Fault.refused(Fault.PROTECTION, selector, "is not a 16-byte descriptor");
    }
    return (long) upper.low() << 32 | base;
  }

  void markAccessed(int selector, Descriptor descriptor) {
    if (!descriptor.has(Descriptor.ACCESSED)) {
      setType(selector, descriptor.high() | Descriptor.ACCESSED);
    }
  }

  void markBusy(int selector, boolean busy) {
    int high = descriptorAt(address(selector)).high();
    setType(selector, busy ? high | Descriptor.BUSY : high & ~Descriptor.BUSY);
  }

  private void setType(int selector, int high) {
    cpu.mmu.writeSystem(address(selector) + TYPE_BYTE, 1, high >> 8);
  }

  /** A descriptor of a kind that only the GDT may hold. */
  Descriptor global(int selector, int vector) {
    if (Selector.isLocal(selector)) {
      throw Fault.refused(vector, selector, "is not in the GDT");
    }
    return descriptor(selector, vector);
  }

  Descriptor descriptor(int selector, int vector) {
    Descriptor descriptor = find(selector);
    if (descriptor == null) {
      String why = Selector.isNull(selector) ? "is null" : "lies past the end of its table";
      throw Fault.refused(vector, selector, why);
    }
    return descriptor;
  }

  @Nullable Descriptor find(int selector) {
    int lastByte = Selector.offset(selector) + Descriptor.SIZE - 1;
    return Selector.isNull(selector) || lastByte > table(selector).limit
        ? null
        : descriptorAt(address(selector));
  }

  Descriptor descriptorAt(long address) {
    return new Descriptor(cpu.mmu.readSystem(address, 4), cpu.mmu.readSystem(address + 4, 4));
  }

  private long address(int selector) {
    return table(selector).base + Selector.offset(selector);
  }

  private Table table(int selector) {
    return Selector.isLocal(selector) ? ldt : gdt;
  }
}
