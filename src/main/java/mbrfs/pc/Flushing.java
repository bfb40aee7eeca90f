package mbrfs.pc;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import mbrfs.x86.Cpu;
import mbrfs.x86.Location;
import mbrfs.x86.Reg;
import org.jspecify.annotations.Nullable;

/**
 * Tells code that empties the keyboard's buffer from code that wants a key. Having taken one, it
 * soon gets to a state that it also gets to without; or it looks for the next, whichever key that
 * was, where an empty buffer lets it go on.
 */
public final class Flushing {
  private static final int INSTRUCTIONS = 400;

  /** Alt-F12, to which no program gives a meaning. */
  private static final Key UNUSUAL = new Key(0x58, Key.ALT);

  private final Machine machine;
  private final Runnable lookAgain;
  private @Nullable Set<List<Integer>> withoutKey;
  private boolean looksOnlyOnce;

  /** For a look at the empty buffer, which {@code lookAgain} sets the processor up to repeat. */
  public Flushing(Machine machine, Runnable lookAgain) {
    this.machine = machine;
    this.lookAgain = lookAgain;
  }

  public boolean discards(Key key, Consumer<Key> buffer, BooleanSupplier isTaken) {
    withoutKey = withoutKey == null ? course() : withoutKey;
    if (leavesNoTrace(() -> buffer.accept(key), isTaken, withoutKey)) {
      return true;
    }
    List<Integer> way = looksOnlyOnce ? wayToNextLook(() -> buffer.accept(key)) : List.of();
    return !way.isEmpty() && way.equals(wayToNextLook(() -> buffer.accept(UNUSUAL)));
  }

  private boolean leavesNoTrace(
      Runnable bufferKey, BooleanSupplier isTaken, Set<List<Integer>> usual) {
    try (Trial trial = new Trial(machine, INSTRUCTIONS)) {
      lookAgain.run();
      bufferKey.run();
      while (trial.step(true) && !trial.seen.printed) {
        if (isTaken.getAsBoolean() && usual.contains(place(trial))) {
          int stack = KeyRoute.stack(machine.cpu);
          return trial.start.journal.isUnchangedBut(at -> KeyRoute.isScratch(at, stack));
        }
      }
      return false;
    }
  }

  /** The addresses that it runs through until this look is made again, if it shows nothing. */
  private List<Integer> wayToNextLook(Runnable bufferKey) {
    List<Integer> way = new ArrayList<>();
    Location look = machine.position();
    try (Trial trial = new Trial(machine, INSTRUCTIONS)) {
      lookAgain.run();
      bufferKey.run();
      while (trial.seen.keyMissed == null && trial.step(true)) {
        way.add(trial.address());
      }
      boolean quiet =
          !trial.seen.printed
              && trial.start.journal.isUnchangedBut(at -> !Screen.isVideoMemory(at));
      return quiet && trial.seen.keyMissed != null && machine.position().equals(look)
          ? way
          : List.of();
    }
  }

  private Set<List<Integer>> course() {
    Set<List<Integer>> places = new HashSet<>();
    int misses = 0;
    try (Trial trial = new Trial(machine, INSTRUCTIONS)) {
      lookAgain.run();
      while (trial.step(true)) {
        if (!machine.isInRom()) {
          places.add(place(trial));
        }
        misses += trial.seen.keyMissed == null ? 0 : 1;
        trial.seen.keyMissed = null;
      }
      looksOnlyOnce = misses == 1;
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
