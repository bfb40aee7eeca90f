package mbrfs.x86;

import java.util.Arrays;

/** The registers at one moment. */
public final class Registers {
  private final int[] general;
  private final int[] selectors;
  private final int flags;
  private final Location location;
  private final boolean halted;

  public Registers(Cpu cpu) {
    general = cpu.registers.clone();
    selectors = new int[cpu.segments.size()];
    for (int i = 0; i < selectors.length; i++) {
      selectors[i] = cpu.segments.get(i).selector();
    }
    flags = cpu.flags.get();
    location = cpu.location();
    halted = cpu.halted;
  }

  public int get(Reg register) {
    return register.from(general[register.number()]);
  }

  public int selector(Seg segment) {
    return selectors[segment.number()];
  }

  public int flags() {
    return flags;
  }

  public Location location() {
    return location;
  }

  /** Whether the processor is in this very state. */
  public boolean matches(Cpu cpu) {
    return location.offset() == cpu.eip
        && halted == cpu.halted
        && Arrays.equals(general, cpu.registers)
        && flags == cpu.flags.get()
        && Arrays.equals(selectors, new Registers(cpu).selectors);
  }
}
