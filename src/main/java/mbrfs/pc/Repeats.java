package mbrfs.pc;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import mbrfs.x86.Journal;
import mbrfs.x86.Reg;
import org.jspecify.annotations.Nullable;

/**
 * Notices a countdown on the screen that starts over, with nothing new to show and no count of its
 * attempts. Such a guest keeps time, so its state never comes round exactly.
 */
final class Repeats {
  private static final long SAMPLE = 250 * Clock.MILLISECOND;
  private static final int ENOUGH_ROUNDS = 8;

  /** A count that goes beyond this is none of attempts: memory that leaks looks the same. */
  private static final int MOST_ATTEMPTS = 50;

  /** A deadline for all the rounds together leaves no trace, so short ones are waited for. */
  private static final long ENOUGH_TIME = 90 * Clock.SECOND;

  private static final int MOST_SCREENS = 1024;
  private static final int LARGEST_STEP = 32;

  private final Machine machine;
  private final Set<List<String>> screens = new HashSet<>();
  private List<String> last = List.of();
  private long nextSample;
  private long lastNews;
  private boolean countedDown;

  /** The screen with which each round begins: the first that was seen twice. */
  private @Nullable List<String> opening;

  private int rounds;
  private @Nullable Journal changes;

  /** The bytes that have moved alike in each round so far; a register's low one is below zero. */
  private Map<Integer, Counter> counters = Map.of();

  private int lastTicks;

  private record Counter(int value, int step) {}

  Repeats(Machine machine) {
    this.machine = machine;
  }

  void forget() {
    screens.clear();
    last = List.of();
    countedDown = false;
    startOver();
  }

  private void startOver() {
    opening = null;
    rounds = 0;
    lastNews = machine.clock.time();
    if (changes != null) {
      changes.close();
      changes = null;
    }
  }

  void boundMemory(int pages) {
    if (changes != null && changes.pagesWritten() > 16 * pages) {
      startOver();
    }
  }

  /** Looks at the screen of a waiting guest. */
  boolean goesOnForEver() {
    long now = machine.clock.time();
    if (now < nextSample) {
      return false;
    }
    nextSample = now + SAMPLE;
    List<String> screen = machine.screen.text();
    if (screen.equals(last)) {
      return false;
    }
    countedDown |= countsDown(last, screen);
    last = screen;
    if (!screens.contains(screen)) {
      if (screens.size() < MOST_SCREENS) {
        screens.add(screen);
      }
      startOver();
    } else if (countedDown && (opening == null || opening.equals(screen))) {
      opening = screen;
      beginRound();
    }
    return rounds > ENOUGH_ROUNDS
        && (counters.isEmpty() || rounds > MOST_ATTEMPTS)
        && now - lastNews >= ENOUGH_TIME
        && machine.lines.lastEvent() <= now + Clock.SECOND;
  }

  /** Whether the first difference is a digit that has fallen. */
  private static boolean countsDown(List<String> before, List<String> after) {
    String from = String.join("", before);
    String to = String.join("", after);
    for (int i = 0; i < Math.min(from.length(), to.length()); i++) {
      if (from.charAt(i) != to.charAt(i)) {
        return from.charAt(i) <= '9' && to.charAt(i) >= '0' && to.charAt(i) < from.charAt(i);
      }
    }
    return false;
  }

  private void beginRound() {
    rounds++;
    Map<Integer, Integer> values = new HashMap<>();
    if (changes != null) {
      changes.forEachChanged(at -> values.put(at, machine.memory.peek(at, 1)));
      changes.close();
    }
    for (int register = 0; register < Reg.COUNT; register++) {
      values.put(~register, machine.cpu.get(Reg.of(register, 4)) & 0xff);
    }
    changes = machine.memory.openJournal();
    Map<Integer, Counter> kept = new HashMap<>();
    int ticks = machine.memory.peek(Idle.TICK_COUNT, 1);
    values.forEach(
        (place, value) -> {
          Counter before = counters.get(place);
          int step = before == null ? 0 : (byte) (value - before.value);
          boolean counts =
              step != 0
                  && Math.abs(step) <= LARGEST_STEP
                  && step != (byte) (ticks - lastTicks)
                  && before != null
                  && (before.step == 0 || before.step == step);
          if (rounds <= 2 || counts) {
            kept.put(place, new Counter(value, rounds <= 2 ? 0 : step));
          }
        });
    counters = kept;
    lastTicks = ticks;
  }

  boolean hasRepeatedOften() {
    return rounds > ENOUGH_ROUNDS;
  }

  /** A sentence to add to the reason for an end, if there is something to say. */
  String remark() {
    return rounds > 1 ? " Its countdown repeats: each time that it runs out, it starts over." : "";
  }
}
