package mbrfs.x86;

import org.jspecify.annotations.Nullable;

/** The last steps before 64-bit code, none of which can be run. */
final class LongMode {
  private static final int STACK_ALIGNMENT = 16;

  private LongMode() {}

  /** Fetches the first instruction, which may fault, and tells the listener of it. */
  static Unsupported arrive(Cpu cpu) {
    int physical = cpu.mmu.translateWide(instructionPointer(cpu), cpu.access() | Access.FETCH);
    cpu.listener.longModeEntered(instructionPointer(cpu), cpu.memory.physical(physical));
    return new Unsupported("64-bit code");
  }

  private static long instructionPointer(Cpu cpu) {
    return (long) cpu.eipUpperHalf << 32 | Integer.toUnsignedLong(cpu.eip);
  }

  /**
   * Goes through a 16-byte gate. A handler that cannot be fetched counts as a fault on the way to
   * it, so that no second frame is ever pushed at a 64-bit stack pointer.
   */
  static void enterGate(Cpu cpu, Descriptor gate, int upperOffset, @Nullable Fault cause) {
    Destination handler = Destination.behind(cpu, gate, true);
    if (!handler.code().isLong()) {
      throw Fault.refused(Fault.PROTECTION, handler.selector(), "is not 64-bit code");
    }
    int access = Access.from(handler.ring());
    long pointer = stackFor(cpu, gate, handler.ring()) & -STACK_ALIGNMENT;
    int[] frame = {
      cpu.ss.selector(),
      cpu.registers[Cpu.STACK],
      Interrupts.savedFlags(cpu, cause),
      cpu.cs.selector(),
      cpu.eip
    };
    for (int value : frame) {
      pointer = push(cpu, pointer, value, access);
    }
    if (cause != null && cause.hasErrorCode()) {
      pointer = push(cpu, pointer, cause.errorCode(), access);
    }
    long address = (long) upperOffset << 32 | Integer.toUnsignedLong(handler.offset());
    cpu.mmu.translateWide(address, access | Access.FETCH);
    cpu.protection.markAccessed(handler.selector(), handler.code());
    if (handler.ring() < cpu.ring) {
      cpu.ss.loadNull(handler.ring());
    }
    handler.load(cpu);
    cpu.eipUpperHalf = upperOffset;
    cpu.registers[Cpu.STACK] = (int) pointer;
  }

  private static long stackFor(Cpu cpu, Descriptor gate, int ring) {
    if (gate.gateStack() != 0) {
      return cpu.task.longInterruptStack(gate.gateStack());
    }
    return ring < cpu.ring
        ? cpu.task.longRingStack(ring)
        : Integer.toUnsignedLong(cpu.registers[Cpu.STACK]);
  }

  private static long push(Cpu cpu, long pointer, int value, int access) {
    long below = pointer - Long.BYTES;
    if (!Mmu.isCanonical(below)) {
      throw Fault.stack("the stack pointer is not canonical");
    }
    cpu.mmu.writeWide(below, Long.BYTES, Integer.toUnsignedLong(value), access);
    return below;
  }
}
