package mbrfs.x86;

import org.jspecify.annotations.Nullable;

/**
 * A stack as an instruction works on it. SS and ESP stay as they are until {@link #commit}, so that
 * the instruction can start anew after a fault on the way.
 */
final class Stack {
  private final Cpu cpu;
  private final Segment segment;

  /** Null for the stack that is in use. */
  private final @Nullable Descriptor descriptor;

  private int access;
  private int pointer;

  Stack(Cpu cpu) {
    this.cpu = cpu;
    segment = cpu.ss;
    descriptor = null;
  }

  /** Another ring's stack. A selector that does not suit raises the exception {@code vector}. */
  Stack(Cpu cpu, int ring, int selector, int pointer, int vector) {
    this.cpu = cpu;
    this.pointer = pointer;
    access = Access.from(ring);
    descriptor = cpu.protection.stack(selector, ring, vector);
    segment = new Segment(cpu.ss.name());
    segment.load(selector, descriptor);
  }

  /** Starts anew from the registers, for the stack that is in use. */
  Stack open() {
    access = cpu.access();
    pointer = cpu.registers[Cpu.STACK];
    return this;
  }

  int pointer() {
    return pointer;
  }

  void push(int size, int value) {
    move(-size);
    int linear = addressToWrite(size);
    if (cpu.usesMmu) {
      cpu.mmu.write(linear, size, value, access);
    } else {
      cpu.memory.write(linear, size, value);
    }
  }

  /** Faults as a write at the top would. */
  void checkTop() {
    cpu.mmu.checkWrite(addressToWrite(1), 1, access);
  }

  private int addressToWrite(int size) {
    int offset = pointer & segment.offsetMask();
    if (descriptor != null && !segment.contains(offset, size)) {
      throw Fault.refused(Fault.STACK, segment.selector(), "has no room for the frame");
    }
    return segment.writeAddress(offset, size);
  }

  int pop(int size) {
    int linear = segment.readAddress(pointer & segment.offsetMask(), size);
    move(size);
    return cpu.usesMmu ? cpu.mmu.read(linear, size, access) : cpu.memory.read(linear, size);
  }

  int popSelector(int size) {
    return pop(size) & Selector.MASK;
  }

  void move(int distance) {
    pointer = pointer & ~segment.offsetMask() | pointer + distance & segment.offsetMask();
  }

  /** If it faults, it has changed no register. */
  void commit() {
    if (descriptor != null) {
      cpu.protection.markAccessed(segment.selector(), descriptor);
      cpu.ss.load(segment.selector(), descriptor);
    }
    cpu.setLow(Cpu.STACK, segment.offsetMask(), pointer);
  }
}
