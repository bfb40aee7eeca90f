package mbrfs.pc;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import mbrfs.x86.Cpu;
import mbrfs.x86.Reg;
import org.jspecify.annotations.Nullable;

/**
 * Tells code that empties the keyboard's buffer from code that wants a key: having taken one, it
 * soon gets to a state that it also gets to without.
 */
public final class Flushing {
  private static final int INSTRUCTIONS = 400;

  private final Machine machine;
  private final Runnable lookAgain;
  private @Nullable Set<List<Integer>> withoutKey;

  /** For a look at the empty buffer, which {@code lookAgain} sets the processor up to repeat. */
  public Flushing(Machine machine, Runnable lookAgain) {
    this.machine = machine;
    this.lookAgain = lookAgain;
  }

  public boolean discards(Runnable bufferKey, BooleanSupplier isTaken) {
    withoutKey = withoutKey == null ? course() : withoutKey;
    try (Trial trial = new Trial(machine, INSTRUCTIONS)) {
      lookAgain.run();
      bufferKey.run();
      while (trial.step(true) && !trial.seen.printed) {
        if (isTaken.getAsBoolean() && withoutKey.contains(place(trial))) {
          int stack = KeyRoute.stack(machine.cpu);
          return trial.start.journal.isUnchangedBut(at -> KeyRoute.isScratch(at, stack));
        }
      }
      return false;
    }
  }

  private Set<List<Integer>> course() {
    Set<List<Integer>> places = new HashSet<>();
    try (Trial trial = new Trial(machine, INSTRUCTIONS)) {
      lookAgain.run();
      while (trial.step(true)) {
        if (!machine.isInRom()) {
          places.add(place(trial));
        }
      }
    }
    return places;
  }

  /** The accumulator is left out, since the BIOS returns the key in it. */
  private List<Integer> place(Trial trial) {
    Cpu cpu = machine.cpu;
    List<Integer> place = new ArrayList<>(List.of(trial.address()));
    for (int register = 1; register < Reg.COUNT; register++) {
      place.add(cpu.get(Reg.of(register, 4)));
    }
    return place;
  }
}
