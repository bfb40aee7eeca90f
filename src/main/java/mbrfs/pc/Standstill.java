package mbrfs.pc;

import java.util.List;
import mbrfs.x86.Flags;
import org.jspecify.annotations.Nullable;

/**
 * Lets a waiting guest's time pass, and ends the run of one that will get no further.
 *
 * <p>It is stuck for good if no device is going to do anything, or if it has read no clock and the
 * whole machine is as at an earlier wait, although each device has acted since. Any other guest is
 * given until the horizon.
 */
final class Standstill {
  private static final int HORIZON_MINUTES = 10;
  private static final long HORIZON = HORIZON_MINUTES * 60 * Clock.SECOND;
  private static final long RECENTLY = 10 * Clock.SECOND;

  /** The BIOS's count of ticks, with its flag for midnight. */
  private static final int TICK_BYTES = 5;

  private static final int MOST_PAGES_KEPT = 256;
  private static final int MANY_LOOKS = 1000;
  private static final long LONG_POLLING = 100_000_000;

  private final Machine machine;
  private final Repeats repeats;
  private @Nullable Mark mark;
  private long allActedAt;
  private long waits;
  private long waited;
  private @Nullable List<String> earlierScreen;
  private @Nullable List<String> polledScreen;
  private long pollingSince;

  Standstill(Machine machine) {
    this.machine = machine;
    repeats = new Repeats(machine);
  }

  void progress() {
    dropMark();
    waits = 0;
    waited = 0;
    earlierScreen = null;
    polledScreen = null;
    repeats.forget();
  }

  private void dropMark() {
    if (mark != null) {
      mark.close();
      mark = null;
    }
  }

  /** Called every so often, whatever the guest does. */
  void heartbeat() {
    if (mark != null && mark.journal.pagesWritten() > MOST_PAGES_KEPT) {
      dropMark();
    }
    repeats.boundMemory(MOST_PAGES_KEPT);
    if (machine.typist.misses() < MANY_LOOKS) {
      return;
    }
    List<String> screen = machine.screen.text();
    if (!screen.equals(polledScreen)) {
      polledScreen = screen;
      pollingSince = machine.spent();
    }
  }

  /**
   * Whether the budget has gone on looking for a key, in a loop that counts its rounds or a menu
   * that repeats.
   */
  boolean hasOnlyPolled() {
    if (repeats.hasRepeatedOften()) {
      return machine.typist.missedWithin(RECENTLY) != null;
    }
    return polledScreen != null
        && machine.spent() - pollingSince >= LONG_POLLING
        && machine.typist.missedWithin(10 * Clock.MILLISECOND) != null;
  }

  /** The guest does nothing until then: it is in a loop with these sightings, or halted. */
  void waitFor(long time, @Nullable Sightings loop) {
    if (loop == null && !machine.cpu.flags.has(Flags.INTERRUPT)) {
      throw new Stop(
          Stop.Kind.HALTED, "The code halted at " + machine.position() + ", with interrupts off.");
    }
    if (loop != null) {
      machine.seen.add(loop);
    }
    if (time == Clock.NEVER && loop == null) {
      end(
          machine.typist.missedWithin(Clock.MILLISECOND),
          true,
          "with no interrupt left to wake it");
    } else if (time == Clock.NEVER && loop != null) {
      end(loop.keyMissed, true, "in an endless loop");
    } else if (hasComeRound()) {
      end(machine.seen.keyMissed, loop != null, "in an endless loop");
    } else if (repeats.goesOnForEver()) {
      end(machine.typist.missedWithin(RECENTLY), false, "and gets no further");
    } else if (waited >= HORIZON) {
      endAtHorizon();
    } else {
      if (earlierScreen == null && waited >= HORIZON - RECENTLY) {
        earlierScreen = machine.screen.text();
      }
      waited += time - machine.clock.time();
      machine.clock.skipTo(time);
      machine.lines.advance(time);
    }
  }

  /** The mark moves on at each power of two, so that it finds a round of any number of waits. */
  private boolean hasComeRound() {
    Sightings seen = machine.seen;
    if (mark != null
        && !seen.eventful
        && !seen.keepsTime()
        && !seen.printsOnly()
        && machine.clock.time() >= allActedAt
        && mark.hasComeRound(at -> at >= Idle.TICK_COUNT && at < Idle.TICK_COUNT + TICK_BYTES)) {
      return true;
    }
    if (Long.bitCount(++waits) == 1 || waits % 4096 == 0 && seen.keepsTime()) {
      dropMark();
      mark = new Mark(machine);
      allActedAt = machine.lines.lastEvent();
      seen.clear();
    }
    return false;
  }

  private void endAtHorizon() {
    String span = HORIZON_MINUTES + " minutes of the guest's time";
    Typist.Channel missed = machine.typist.missedWithin(RECENTLY);
    if (missed != null || machine.typist.isListenedTo() || Counting.isAll(machine)) {
      end(missed, false, "and did nothing but count timer interrupts for " + span);
      return;
    }
    String doing =
        machine.screen.text().equals(earlierScreen) ? "waiting" : "drawing on the screen";
    throw new Stop(
        Stop.Kind.LIMIT, "The code was still " + doing + " after " + span + "." + repeats.remark());
  }

  /**
   * Returns only if a key has been typed, which may change everything.
   *
   * @param still whether the guest keeps to the present place, so that a key which moves it shows
   */
  private void end(Typist.@Nullable Channel missed, boolean still, String how) {
    if (machine.typist.typeAsLastResort(missed, still)) {
      return;
    }
    if (missed != null) {
      throw waitingForKey();
    }
    if (machine.typist.isListenedTo() || still && KeyRoute.movesOn(machine)) {
      throw waitingForKeyAt(machine.position().toString());
    }
    throw new Stop(
        Stop.Kind.HALTED,
        "The code came to rest at " + machine.position() + ", " + how + "." + repeats.remark());
  }

  Stop waitingForKey() {
    String cutOff = ", but the BIOS never gets the keyboard's interrupt";
    return waitingForKeyAt(machine.typist.wantedAt() + (machine.typist.isCutOff() ? cutOff : ""));
  }

  private Stop waitingForKeyAt(String where) {
    return new Stop(
        Stop.Kind.WAITING_FOR_KEY, "The code waits for a key at " + where + "." + repeats.remark());
  }
}
