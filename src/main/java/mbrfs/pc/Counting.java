package mbrfs.pc;

import static mbrfs.x86.Reg.ECX;

import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import mbrfs.x86.Cpu;
import mbrfs.x86.Flags;
import mbrfs.x86.Site;
import org.jspecify.annotations.Nullable;

/** Finds counts that no branch looks at, and that so cannot end the waiting of a guest. */
final class Counting {
  /** Enough for a carry out of a count's low byte. */
  private static final int TICKS = 300;

  private static final int INSTRUCTIONS_PER_TICK = 1000;

  private static final int INSTRUCTIONS_OF_LOOP = 600;
  private static final int LEAST_ROUNDS = 16;
  private static final int MOST_BYTES = 16;

  /** A loop that waits but for its counts: the places of its branches, and what it looks at. */
  record Loop(Set<Site> branches, Sightings seen) {}

  private Counting() {}

  /** The loop on a clock or the keyboard that the guest is in, if only counts change in it. */
  static @Nullable Loop findLoop(Machine machine) {
    Map<Site, Integer> decisions = new HashMap<>();
    try (Trial trial = new Trial(machine, INSTRUCTIONS_OF_LOOP)) {
      machine.clock.freezeAt(machine.clock.time());
      while (trial.instructions() < INSTRUCTIONS_OF_LOOP - 1) {
        if (machine.wantsInterrupt()
            || !trial.step(true)
            || !decidesAlike(machine.cpu, decisions)) {
          return null;
        }
      }
      List<Integer> changed = new ArrayList<>();
      trial.start.journal.forEachChanged(changed::add);
      boolean waits =
          trial.seen.looks >= LEAST_ROUNDS
              && !trial.seen.printed
              && changed.size() <= MOST_BYTES
              && changed.stream().noneMatch(Screen::isVideoMemory);
      return waits ? new Loop(decisions.keySet(), trial.seen) : null;
    }
  }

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
