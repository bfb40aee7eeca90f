package mbrfs.pc;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The proof that a guest only waits: with the time standing still, the whole machine comes round to
 * the same state. A loop that counts, sums or copies never does.
 *
 * @param lead the instructions that the guest has yet to run before it waits, or 0
 * @param length of a round, in instructions
 * @param blocks the addresses of the code that a round runs through
 */
record WaitLoop(long lead, long length, Set<Integer> blocks, Sightings seen) {
  /** Looks for one in the next instructions, at first for one of about the expected length. */
  static @Nullable WaitLoop find(Machine machine, long time, long instructions, long expected) {
    try (Trial trial = new Trial(machine, instructions)) {
      machine.clock.freezeAt(time);
      return new Search(machine, trial).run(expected);
    }
  }

  /** Whether the guest would do the same if it were that late. */
  boolean goesOnAt(Machine machine, long time) {
    WaitLoop later = find(machine, time, 8 * length + 64, length);
    return later != null && later.lead == 0 && blocks.containsAll(later.blocks);
  }

  private static final class Search {
    private final Machine machine;
    private final Trial trial;
    private final Set<Integer> before = new HashSet<>();

    /** Addresses that the present round has, by their low bits: a set is slow to ask. */
    private int[] recent = new int[0];

    Search(Machine machine, Trial trial) {
      this.machine = machine;
      this.trial = trial;
    }

    /** The first round may still carry old readings, so the mark moves on, ever further. */
    @Nullable WaitLoop run(long expected) {
      long span = expected;
      for (Mark mark = trial.start; ; mark = new Mark(machine)) {
        long begun = trial.instructions();
        Set<Integer> round = new HashSet<>();
        recent = new int[64];
        boolean cameRound = false;
        boolean goesOn = true;
        while (goesOn && !cameRound && trial.instructions() - begun < span) {
          goesOn = step(round);
          cameRound = goesOn && mark.hasComeRound(address -> false);
        }
        if (mark != trial.start) {
          mark.close();
        }
        if (cameRound) {
          long lead = round.containsAll(before) ? 0 : begun;
          return new WaitLoop(lead, trial.instructions() - begun, round, trial.seen);
        } else if (!goesOn) {
          return null;
        }
        before.addAll(round);
        span *= 2;
      }
    }

    private boolean step(Set<Integer> round) {
      int address = trial.address();
      if (recent[address & recent.length - 1] != address || address == 0) {
        recent[address & recent.length - 1] = address;
        round.add(address);
      }
      return !machine.wantsInterrupt() && trial.step(false);
    }
  }
}
