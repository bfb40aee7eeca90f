package mbrfs.pc;

import java.util.Set;
import mbrfs.x86.Site;

/**
 * Waits in which the guest counts its rounds. It may be calibrating a delay, so they run in full
 * for longer than that takes. What counts on beyond is a seed for random numbers, or the like.
 */
final class CountedWaits {
  /** In instructions: more than a second. */
  private static final long LONGEST_CALIBRATION = 120_000_000;

  private final Machine machine;
  private Set<Site> branches = Set.of();
  private long since;

  CountedWaits(Machine machine) {
    this.machine = machine;
  }

  void forget() {
    branches = Set.of();
  }

  /** Returns whether it has skipped at least that much time. */
  boolean skip(long least) {
    Counting.Loop loop = Counting.findLoop(machine);
    if (loop == null) {
      return false;
    }
    if (!loop.branches().equals(branches)) {
      branches = loop.branches();
      since = machine.spent();
    }
    long until = Math.min(machine.lines.nextEvent(), loop.seen().steadyUntil);
    if (machine.spent() - since < LONGEST_CALIBRATION
        || until == Clock.NEVER
        || until - machine.clock.time() < least) {
      return false;
    }
    machine.note(
        "The code counted its rounds while it waited for long. The rest of that time was skipped,"
            + " so the count is lower than on a PC.");
    machine.seen.eventful = true;
    machine.standstill.waitFor(until, loop.seen());
    return true;
  }
}
