package mbrfs.pc;

import mbrfs.x86.Cpu;
import org.jspecify.annotations.Nullable;

/**
 * Skips the time that a guest only waits through: in HLT, or in a {@link WaitLoop}, which it tries
 * for now and then. It skips to the first moment at which a device says that something changes.
 * Nobody has to tell it of work, since work is whatever cannot be proved to be waiting.
 */
public final class Idle {
  /** Where the BIOS counts timer ticks. */
  public static final int TICK_COUNT = 0x46c;

  private static final long FIRST_PAUSE = 2000;
  private static final long PAUSE_AFTER_PROGRESS = 250_000;
  private static final long LONGEST_PAUSE = 16_000_000;
  private static final long FIRST_LOOKS = 32;
  private static final long MOST_LOOKS = 250_000;
  private static final long SHORTEST_TRIAL = 500;
  private static final long LONGEST_TRIAL_FOR_LOOKS = 64_000;

  /** So many times as many instructions are really run as are tried in vain. */
  private static final int PAUSE_PER_TRIAL = 64;

  /** About what the BIOS's timer handler takes. */
  private static final int HANDLER = 24;

  /** Waits shorter than this are quicker to run than to prove, if there are many in a row. */
  private static final long WORTH_SKIPPING = 100 * Clock.MICROSECOND;

  private static final int MOST_SHORT_WAITS = 32;
  private static final long LONGEST_RESTRAINT = 250_000;

  private final Machine machine;
  private final Cpu cpu;
  private final Clock clock;
  private final CountedWaits countedWaits;
  private long pause = FIRST_PAUSE;
  private long due = FIRST_PAUSE;
  private long looksDue = FIRST_LOOKS;
  private long lastTried;
  private int failures;
  private int shortWaits;

  /** The pause after the next run of short waits. */
  private long restraint = FIRST_PAUSE;

  private long roundLength = 16;
  private @Nullable WaitLoop lastLoop;

  /** How far ahead the present loop is tried next, or 0 for the first change of what it reads. */
  private long stride;

  Idle(Machine machine) {
    this.machine = machine;
    cpu = machine.cpu;
    clock = machine.clock;
    countedWaits = new CountedWaits(machine);
  }

  /** The same as {@link Machine#irreversible}. */
  public void activity() {
    machine.irreversible();
  }

  /** The guest has been told a time that holds for about so long. */
  public void clockRead(long largestStep) {
    machine.seen.reading(clock.time() + 1, clock.time() + largestStep);
  }

  /** Lets time pass, but not beyond the next event of a device. */
  public void pass(long duration) {
    clock.skipTo(Math.min(clock.time() + duration, machine.lines.nextEvent()));
  }

  /** The guest has read the BIOS's count of ticks, which is memory and so no device's. */
  public void tickCountRead() {
    machine.seen.ticksRead = true;
    if (++machine.seen.looks == looksDue) {
      cpu.executor.pause();
    }
  }

  void progress() {
    countedWaits.forget();
    pause = Math.min(pause, PAUSE_AFTER_PROGRESS);
    // A long load is not held up by trials. A wait after it is noticed a little later.
    long trusted = Math.min(cpu.instructions() / PAUSE_PER_TRIAL, LONGEST_PAUSE);
    due =
        trusted > PAUSE_AFTER_PROGRESS
            ? cpu.instructions() + trusted
            : Math.min(due, cpu.instructions() + pause);
    looksDue = FIRST_LOOKS;
    machine.seen.looks = 0;
  }

  /** The processor is halted, and no interrupt is pending. */
  void halted() {
    machine.seen.looks = 0;
    machine.standstill.waitFor(machine.lines.nextEvent(), null);
  }

  /** Looks at the guest if that is due, and returns the count of instructions for the next look. */
  long look() {
    boolean looking = machine.seen.looks >= looksDue;
    if ((looking || cpu.instructions() >= due) && !cpu.isHalted() && !machine.wantsInterrupt()) {
      long length = Math.max(pause / PAUSE_PER_TRIAL, SHORTEST_TRIAL);
      length = Math.max(length, failures < 4 ? 8 * roundLength : 0);
      if (looking) {
        length =
            Math.max(length, Math.min(cpu.instructions() - lastTried, LONGEST_TRIAL_FOR_LOOKS));
      }
      lastTried = cpu.instructions();
      machine.seen.looks = 0;
      if (!resume()) {
        consider(WaitLoop.find(machine, clock.time(), length, roundLength), looking);
      }
    }
    return Math.max(due, cpu.instructions() + 1);
  }

  /** After an interrupt, a loop that was well under way needs only the trial at the next one. */
  private boolean resume() {
    long event = machine.lines.nextEvent();
    WaitLoop loop = lastLoop;
    if (loop == null
        || stride < event - clock.time()
        || event > loop.seen().steadyUntil
        || !loop.goesOnAt(machine, event - 1)) {
      return false;
    }
    machine.standstill.waitFor(event, loop.seen());
    followRound();
    return true;
  }

  /** The guest has to see the new time, or take the interrupt, before it is tried again. */
  private void followRound() {
    due = cpu.instructions() + roundLength + (machine.lines.isPending() ? HANDLER : 0);
  }

  private void consider(@Nullable WaitLoop loop, boolean looking) {
    if (loop == null && looking && countedWaits.skip(WORTH_SKIPPING)) {
      looksDue = FIRST_LOOKS;
      pause = FIRST_PAUSE;
      due = cpu.instructions() + pause;
    } else if (loop == null || loop.seen().printsOnly()) {
      backOff(looking);
    } else if (loop.lead() > 0) {
      backOff(looking);
      roundLength = loop.length();
      due = cpu.instructions() + loop.lead();
    } else if (skip(loop) || ++shortWaits < MOST_SHORT_WAITS) {
      failures = 0;
      looksDue = FIRST_LOOKS;
      roundLength = loop.length();
      pause = roundLength + HANDLER;
      followRound();
    } else {
      shortWaits = 0;
      restraint = Math.min(2 * restraint, LONGEST_RESTRAINT);
      pause = restraint;
      looksDue = restraint;
      backOff(true);
    }
  }

  private void backOff(boolean looking) {
    failures++;
    stride = 0;
    looksDue = Math.min(looking ? 2 * looksDue : looksDue, MOST_LOOKS);
    pause = Math.min(2 * pause, LONGEST_PAUSE);
    due = cpu.instructions() + pause;
  }

  /** Returns whether that was worth the trial. */
  private boolean skip(WaitLoop loop) {
    long now = clock.time();
    long until = Math.min(machine.lines.nextEvent(), loop.seen().nextChange);
    long steady = Math.min(machine.lines.nextEvent(), loop.seen().steadyUntil);
    if (steady > until) {
      until = lookAhead(loop, until, steady);
    }
    machine.standstill.waitFor(until, loop.seen());
    // A loop that reads no port gets through many more instructions in the same time.
    long least = loop.seen().nextChange == Clock.NEVER ? WORTH_SKIPPING / 10 : WORTH_SKIPPING;
    if (clock.time() - now < least) {
      return false;
    }
    shortWaits = 0;
    restraint = FIRST_PAUSE;
    return true;
  }

  /**
   * For a loop on a fast clock. The stride doubles while the loop goes on as before, and shrinks
   * where it would not, so that the guest comes to its deadline on time.
   */
  private long lookAhead(WaitLoop loop, long firstChange, long steady) {
    long now = clock.time();
    stride = lastLoop != null && loop.blocks().equals(lastLoop.blocks()) ? stride : 0;
    lastLoop = loop;
    while (true) {
      long end = Math.min(steady, Math.max(firstChange, now + Math.max(stride, Clock.MICROSECOND)));
      if (loop.goesOnAt(machine, end == steady ? end - 1 : end)) {
        stride = Math.max(stride, 2 * (end - now));
        return end;
      }
      stride = (end - now) / 2;
      if (stride < Math.max(firstChange - now, Clock.MICROSECOND)) {
        stride = 0;
        return firstChange;
      }
    }
  }
}
