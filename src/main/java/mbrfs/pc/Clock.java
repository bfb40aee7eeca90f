package mbrfs.pc;

import java.time.LocalDateTime;
import mbrfs.x86.Cpu;

/** Virtual time, in nanoseconds: a fixed span for each instruction, plus what waiting skipped. */
public final class Clock {
  public static final long MICROSECOND = 1000;
  public static final long MILLISECOND = 1_000_000;
  public static final long SECOND = 1_000_000_000;
  public static final long NEVER = Long.MAX_VALUE;

  /** Every run starts at noon on this day, so that it can be repeated. */
  public static final int START_HOUR = 12;

  private static final int START_YEAR = 2025;
  private static final long INSTRUCTION = 10;

  private final Cpu cpu;
  private long skipped;

  Clock(Cpu cpu) {
    this.cpu = cpu;
  }

  public long now() {
    return cpu.instructions() * INSTRUCTION + skipped;
  }

  public LocalDateTime date() {
    return LocalDateTime.of(START_YEAR, 1, 1, START_HOUR, 0).plusNanos(now());
  }

  void skipTo(long time) {
    skipped += Math.max(0, time - now());
    cpu.executor.pause();
  }

  /** The count of instructions at which a time comes, if nothing is skipped. */
  long instructionsAt(long time) {
    return (time - skipped) / INSTRUCTION + 1;
  }
}
