package mbrfs.pc;

import static mbrfs.x86.Reg.ECX;

import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import mbrfs.x86.Cpu;
import mbrfs.x86.Flags;
import mbrfs.x86.Site;

/** Tells a guest that counts timer interrupts for no purpose from one that waits for a count. */
final class Counting {
  /** Enough for a carry out of a count's low byte. */
  private static final int TICKS = 300;

  private static final int INSTRUCTIONS_PER_TICK = 1000;

  private Counting() {}

  /** Whether, tick after tick, it reads no clock, shows nothing, and no branch sees any change. */
  static boolean isAll(Machine machine) {
    if (machine.cmos.nextEvent() != Clock.NEVER) {
      return false;
    }
    Map<Site, Integer> decisions = new HashMap<>();
    try (Trial trial = new Trial(machine, 2L * TICKS * INSTRUCTIONS_PER_TICK)) {
      for (int tick = 0; tick < TICKS; tick++) {
        if (machine.lines.nextEvent() == Clock.NEVER) {
          return false;
        }
        machine.clock.skipTo(machine.lines.nextEvent());
        for (int i = 0; i == 0 || i < INSTRUCTIONS_PER_TICK && !machine.cpu.isHalted(); i++) {
          trial.takeInterrupt();
          if (!trial.step(true) || !decidesAlike(machine.cpu, decisions)) {
            return false;
          }
        }
      }
      return !trial.seen.keepsTime()
          && !trial.seen.printed
          && trial.start.journal.isUnchangedBut(address -> !Screen.isVideoMemory(address));
    }
  }

  private static boolean decidesAlike(Cpu cpu, Map<Site, Integer> decisions) {
    Site site = Objects.requireNonNull(cpu.executor.lastSite());
    Instruction instruction = site.instruction();
    if (instruction.getFlowControl() != FlowControl.CONDITIONAL_BRANCH) {
      return true;
    }
    int input = instruction.isJccShortOrNear() ? cpu.flags.get() & Flags.ARITHMETIC : cpu.get(ECX);
    return decisions.computeIfAbsent(site, unused -> input) == input;
  }
}
