package mbrfs.pc;

import java.util.List;
import mbrfs.x86.Cpu;
import mbrfs.x86.Flags;
import mbrfs.x86.Location;
import mbrfs.x86.Registers;
import org.jspecify.annotations.Nullable;

/**
 * Tells waiting from working. It skips the time that a guest only waits through, and ends the run
 * of one that will wait for good.
 *
 * <p>Now and then it notes the whole state and looks whether that comes round again. If it does,
 * and the guest has read no clock, nothing can change before the next interrupt; if it does in
 * spite of a timer interrupt, nothing ever will. A guest that does keep time gets until the
 * horizon.
 */
public final class Idle {
  /** Where the BIOS counts timer ticks: the one change that does not count as one. */
  public static final int TICK_COUNT = 0x46c;

  private static final int HORIZON_MINUTES = 10;
  private static final long HORIZON = HORIZON_MINUTES * 60 * Clock.SECOND;
  private static final long RECENTLY = 10 * Clock.SECOND;
  private static final long KEY_POLL = 500 * Clock.MICROSECOND;
  private static final int FIRST_PAUSE = 1000;
  private static final int LONGEST_PAUSE = 2_048_000;
  private static final int LONGEST_PROBE = 8000;

  /** More instructions than this between two looks at a clock are work, not waiting. */
  private static final int LONGEST_WAITING_LOOP = 20_000;

  private final Machine machine;
  private final Cpu cpu;
  private final Clock clock;

  private @Nullable Registers anchor;
  private int pause = FIRST_PAUSE;
  private long phaseEnd = FIRST_PAUSE;
  private long probeLength;
  private long checkpointAt;
  private boolean wasWaiting;
  private boolean active;
  private boolean printed;
  private boolean ticked;
  private boolean interruptedAtAnchor;
  private boolean tickWaited;
  private boolean keyMissed;

  private long lastProgress;
  private long lastClockRead;
  private long waitingSince;
  private long lastKeyMissed = -HORIZON;
  private Location keyWantedAt = new Location(0, 0);
  private @Nullable List<String> earlierScreen;

  Idle(Machine machine) {
    this.machine = machine;
    cpu = machine.cpu;
    clock = machine.clock;
  }

  /** Something happened that registers and memory do not show. */
  public void activity() {
    active = true;
  }

  /** Printing for ever is no rest, unless it is a prompt for a key. */
  void printed() {
    printed = true;
  }

  void progress() {
    active = true;
    lastProgress = clock.now();
    earlierScreen = null;
    measurementBegins();
  }

  /** Keeps the next steps of time small, for code that calibrates one clock by another. */
  void measurementBegins() {
    waitingSince = clock.now();
  }

  /** The longer the guest has watched a clock, the further it moves at each look. */
  public void clockRead(long largestStep) {
    active = true;
    if (cpu.instructions() - lastClockRead > LONGEST_WAITING_LOOP) {
      measurementBegins();
    }
    lastClockRead = cpu.instructions();
    pass(Math.min(largestStep, (clock.now() - waitingSince) / 16));
  }

  /** Lets time pass, but not beyond the next timer interrupt. */
  public void pass(long duration) {
    clock.skipTo(Math.min(clock.now() + duration, machine.pit.nextTick()));
  }

  void keyMissed() {
    if (anchor == null && lastKeyMissed <= lastProgress) {
      phaseEnd = cpu.instructions();
    }
    keyMissed = true;
    lastKeyMissed = clock.now();
    keyWantedAt = machine.position();
    machine.pauses.waiting(clock.now());
    pass(KEY_POLL);
  }

  /** An interrupt is about to be taken. Coming back from it is not coming round. */
  void interrupting(int line) {
    ticked |= line == Pic.TIMER;
    interruptedAtAnchor |= anchor != null && !cpu.isHalted() && anchor.matches(cpu);
  }

  /** Looks at the guest, and returns the count of instructions at which to look again. */
  long look() {
    checkHorizon();
    boolean atAnchor = anchor != null && anchor.matches(cpu);
    if (atAnchor && interruptedAtAnchor) {
      interruptedAtAnchor = false;
    } else if (atAnchor) {
      cameRound();
    } else if (cpu.instructions() >= phaseEnd) {
      switchPhase();
    }
    return anchor == null ? phaseEnd : cpu.instructions() + 1;
  }

  /** A guest that was waiting a moment ago is looked at again at once, from where it now is. */
  private void switchPhase() {
    if (anchor == null || wasWaiting) {
      probeLength = wasWaiting ? probeLength : Math.min(pause / 4, LONGEST_PROBE);
      anchor = new Registers(cpu);
      interruptedAtAnchor = false;
      wasWaiting = false;
      phaseEnd = cpu.instructions() + probeLength;
      checkpoint();
    } else {
      anchor = null;
      machine.memory.checkpoint(false);
      pause = Math.min(2 * pause, LONGEST_PAUSE);
      phaseEnd = cpu.instructions() + pause;
    }
  }

  private void checkpoint() {
    machine.memory.checkpoint(true);
    checkpointAt = cpu.instructions();
    active = false;
    printed = false;
    ticked = false;
    tickWaited = machine.pic.isRequested(Pic.TIMER);
    keyMissed = false;
  }

  private void cameRound() {
    if (!active
        && (keyMissed || !printed)
        && machine.memory.isUnchangedBut(TICK_COUNT, TICK_COUNT + 5)) {
      // A request that has waited through a whole round will never be taken.
      if (!machine.keyboard.interrupt() && (ticked || tickWaited || !awaitTick())) {
        throw forGood("in an endless loop");
      }
      wasWaiting = true;
      probeLength = FIRST_PAUSE / 4 + 3 * (cpu.instructions() - checkpointAt);
      phaseEnd = cpu.instructions() + probeLength;
    }
    if (cpu.instructions() >= phaseEnd) {
      switchPhase();
    } else {
      checkpoint();
    }
  }

  /** The processor is halted, and no interrupt is pending. */
  void halted() {
    if (!cpu.flags.has(Flags.INTERRUPT)) {
      throw new Stop(
          Stop.Kind.HALTED, "The code halted at " + machine.position() + ", with interrupts off.");
    }
    if (!machine.keyboard.interrupt() && !awaitTick()) {
      throw forGood("with no interrupt left to wake it");
    }
  }

  private boolean awaitTick() {
    if (!machine.pic.passes(Pic.TIMER) || machine.pit.nextTick() == Clock.NEVER) {
      return false;
    }
    clock.skipTo(machine.pit.nextTick());
    return true;
  }

  private void checkHorizon() {
    long quiet = clock.now() - lastProgress;
    if (quiet < HORIZON - RECENTLY) {
      return;
    }
    if (earlierScreen == null) {
      earlierScreen = machine.screen.text();
    }
    if (quiet >= HORIZON) {
      keyMissed = clock.now() - lastKeyMissed < RECENTLY;
      String span = HORIZON_MINUTES + " minutes of the guest's time";
      if (!keyMissed && !earlierScreen.equals(machine.screen.text())) {
        throw new Stop(
            Stop.Kind.LIMIT, "The code was still drawing on the screen after " + span + ".");
      }
      throw forGood("and got no further in " + span);
    }
  }

  private Stop forGood(String how) {
    return keyMissed
        ? new Stop(Stop.Kind.WAITING_FOR_KEY, "The code waits for a key at " + keyWantedAt + ".")
        : new Stop(
            Stop.Kind.HALTED, "The code came to rest at " + machine.position() + ", " + how + ".");
  }
}
