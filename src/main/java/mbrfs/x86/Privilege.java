package mbrfs.x86;

/** What the present ring and IOPL allow an instruction. */
final class Privilege {
  private Privilege() {}

  static void requireRing0(Cpu cpu) {
    if (cpu.ring != 0) {
      throw Fault.protection(0, "the instruction is not allowed in " + place(cpu));
    }
  }

  static void requireIopl(Cpu cpu, String what) {
    if (!isWithinIopl(cpu)) {
      throw Fault.protection(
          0, what + " is not allowed in " + place(cpu) + " with IOPL " + cpu.flags.ioPrivilege());
    }
  }

  /** For the instructions that look at IOPL in virtual 8086 mode only. */
  static void requireVirtualIopl(Cpu cpu, String what) {
    if (cpu.isVirtual()) {
      requireIopl(cpu, what);
    }
  }

  /** In virtual 8086 mode the TSS decides, whatever IOPL is. */
  static void requirePort(Cpu cpu, int port, int size) {
    if ((cpu.isVirtual() || !isWithinIopl(cpu)) && !cpu.task.permitsPort(port, size)) {
      throw Fault.protection(
          0, "the TSS does not open port 0x" + Integer.toHexString(port) + " to " + place(cpu));
    }
  }

  static void requirePortToWrite(Cpu cpu, int port, int size) {
    if (cpu.ring != 0 && !cpu.ports.isExempt(port)) {
      requirePort(cpu, port, size);
    }
  }

  /** The flags that POPF or IRET of that size may change. It leaves the others without a fault. */
  static int changeableFlags(Cpu cpu, int size) {
    return Reg.mask(size)
        & ~(cpu.ring == 0 ? 0 : Flags.IO_PRIVILEGE)
        & ~(isWithinIopl(cpu) ? 0 : Flags.INTERRUPT);
  }

  private static boolean isWithinIopl(Cpu cpu) {
    return cpu.ring <= cpu.flags.ioPrivilege();
  }

  private static String place(Cpu cpu) {
    return cpu.isVirtual() ? "virtual 8086 mode" : "ring " + cpu.ring;
  }
}
