package mbrfs.x86;

/** Entering and leaving interrupt handlers, through the vector table or the IDT. */
final class Interrupts {
  static final int TASK_GATE = 5;

  private static final int INTERRUPT_GATE = 6;
  private static final int TRAP_GATE = 7;
  private static final int WIDE_GATE = 8;
  private static final int FROM_IDT = 2;

  private Interrupts() {}

  static void enter(Cpu cpu, int vector) {
    enter(cpu, vector, -1);
  }

  /** Delivers an exception, or else a double fault. False means that neither has a handler. */
  static boolean deliver(Cpu cpu, Fault fault) {
    int stack = cpu.registers[Cpu.STACK];
    try {
      enter(cpu, fault.vector(), fault.errorCode());
      return true;
    } catch (Fault another) {
      cpu.registers[Cpu.STACK] = stack;
      return !fault.isDouble() && deliver(cpu, Fault.doubled(fault));
    }
  }

  private static void enter(Cpu cpu, int vector, int errorCode) {
    Protection.Table table = cpu.protection.idt;
    int entrySize = cpu.isProtected() ? 8 : 4;
    if ((vector + 1) * entrySize - 1 > table.limit) {
      throw noGate(vector);
    }
    if (cpu.isProtected()) {
      enterGate(cpu, vector, cpu.protection.descriptorAt(table.base + vector * 8), errorCode);
      return;
    }
    int handler = cpu.memory.peek(table.base + vector * 4, 4);
    pushFrame(cpu, 2);
    cpu.flags.setControl(Flags.INTERRUPT | Flags.TRAP, false);
    cpu.protection.jump(handler >>> 16, handler & 0xffff);
  }

  private static void enterGate(Cpu cpu, int vector, Descriptor gate, int errorCode) {
    if (gate.systemType() == TASK_GATE && gate.isPresent()) {
      throw new Unsupported("a task switch");
    }
    int type = gate.systemType() & ~WIDE_GATE;
    if (type != INTERRUPT_GATE && type != TRAP_GATE) {
      throw noGate(vector);
    }
    if (!gate.isPresent()) {
      throw Fault.notPresent(vector * 8 + FROM_IDT);
    }
    int size = (gate.systemType() & WIDE_GATE) == 0 ? 2 : 4;
    pushFrame(cpu, size);
    if (errorCode >= 0) {
      cpu.push(size, errorCode);
    }
    int offset = gate.low() & 0xffff | gate.high() & 0xffff_0000;
    cpu.protection.jump(gate.low() >>> 16, offset & Reg.mask(size));
    int cleared = Flags.TRAP | Flags.NESTED_TASK | (type == TRAP_GATE ? 0 : Flags.INTERRUPT);
    cpu.flags.setControl(cleared, false);
  }

  private static void pushFrame(Cpu cpu, int size) {
    cpu.push(size, cpu.flags.get());
    cpu.push(size, cpu.cs.selector());
    cpu.push(size, cpu.eip);
  }

  private static Fault noGate(int vector) {
    return Fault.protection(
        vector * 8 + FROM_IDT,
        "the IDT has no gate for interrupt 0x" + Integer.toHexString(vector));
  }

  static void leave(Cpu cpu, int size) {
    int flags = cpu.stackValue(2 * size, size);
    if (cpu.isProtected() && cpu.flags.has(Flags.NESTED_TASK)) {
      throw new Unsupported("a task switch");
    }
    if (cpu.isProtected() && (flags & Flags.VIRTUAL_8086) != 0) {
      throw new Unsupported("virtual 8086 mode");
    }
    cpu.protection.returnTo(cpu.stackValue(size, 2), cpu.stackValue(0, size));
    cpu.moveStack(3 * size);
    cpu.flags.set(Reg.mask(size), flags);
  }
}
