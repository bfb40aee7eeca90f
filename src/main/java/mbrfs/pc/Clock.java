package mbrfs.pc;

import java.time.LocalDateTime;
import mbrfs.x86.Stateful;

/**
 * Virtual time, in nanoseconds: a fixed span for each instruction, plus what devices and waits
 * took.
 */
public final class Clock implements Stateful {
  public static final long MICROSECOND = 1000;
  public static final long MILLISECOND = 1_000_000;
  public static final long SECOND = 1_000_000_000;
  public static final long NEVER = Long.MAX_VALUE;

  /** Every run starts at noon on this day, so that it can be repeated. */
  public static final int START_HOUR = 12;

  static final int START_YEAR = 2025;
  private static final long INSTRUCTION = 10;

  private final Machine machine;
  @Incidental private long extra;
  @Incidental private long frozenAt = NEVER;

  Clock(Machine machine) {
    this.machine = machine;
  }

  /**
   * The time, for a caller that does not say how long its answer holds: no loop on it is skipped.
   */
  public long now() {
    machine.seen.reading(time(), time());
    return time();
  }

  /** The time, for the machine, and for devices: the bus asks them how long their answers hold. */
  long time() {
    return frozenAt == NEVER ? machine.cpu.instructions() * INSTRUCTION + extra : frozenAt;
  }

  public LocalDateTime date() {
    return LocalDateTime.of(START_YEAR, 1, 1, START_HOUR, 0).plusNanos(now());
  }

  /** Accounts for something that takes longer than an instruction. */
  public void spend(long duration) {
    extra += duration;
    machine.cpu.executor.pause();
  }

  void skipTo(long time) {
    spend(Math.max(0, time - time()));
  }

  /** Stops the time, until a snapshot is restored. */
  void freezeAt(long time) {
    frozenAt = time;
  }

  /** The count of instructions at which a time comes, if nothing else takes any. */
  long instructionsAt(long time) {
    return (time - extra) / INSTRUCTION + 1;
  }

  /** How many whole cycles of a frequency have passed by a time. */
  static long cyclesAt(long time, long hertz) {
    return time / SECOND * hertz + time % SECOND * hertz / SECOND;
  }

  /** When that many cycles have passed. */
  static long timeOf(long cycles, long hertz) {
    return cycles == NEVER
        ? NEVER
        : cycles / hertz * SECOND + (cycles % hertz * SECOND + hertz - 1) / hertz;
  }
}
