package mbrfs.pc;

import mbrfs.x86.Stateful;

/** One counter of the 8254. Times are in cycles of its 1.193 MHz input. */
final class PitChannel implements Stateful {
  private static final int NONE = -1;
  private static final int LOW_ONLY = 1;
  private static final int HIGH_ONLY = 2;
  private static final int BOTH = 3;
  private static final int TERMINAL_COUNT = 0;
  private static final int ONE_SHOT = 1;
  private static final int RATE = 2;
  private static final int SQUARE_WAVE = 3;
  private static final int GATED_STROBE = 5;
  private static final int OUTPUT = 0x80;
  private static final int NO_COUNT_YET = 0x40;

  private int control;
  private int reload = 0x1_0000;
  private boolean hasCount = true;
  private boolean gate;

  /** Whether counting has begun, which in two of the modes takes a rise of the gate. */
  private boolean begun = true;

  private long start;

  /** When a low gate halted the count. */
  private long haltedAt;

  private int lowByte = NONE;
  private int latchedStatus = NONE;
  private int latchedCount = NONE;
  private boolean readHighNext;

  PitChannel(int control, boolean gate) {
    this.control = control;
    this.gate = gate;
  }

  void configure(int word) {
    control = word & 0x3f;
    hasCount = false;
    begun = false;
    lowByte = NONE;
    latchedStatus = NONE;
    latchedCount = NONE;
    readHighNext = false;
  }

  void write(int value, long now) {
    if (access() != BOTH) {
      load(access() == LOW_ONLY ? value : value << 8, now);
    } else if (lowByte == NONE) {
      lowByte = value;
      begun &= mode() != TERMINAL_COUNT;
    } else {
      load(value << 8 | lowByte, now);
      lowByte = NONE;
    }
  }

  private void load(int written, long now) {
    int count = isDecimal() ? Bcd.decode(written >> 8) * 100 + Bcd.decode(written) : written;
    reload = count == 0 ? range() : count;
    hasCount = true;
    begun = !isTriggered();
    start = now;
    haltedAt = now;
  }

  void setGate(boolean high, long now) {
    if (high && !gate) {
      start = isTriggered() || isPeriodic() ? now : start + now - haltedAt;
      begun |= hasCount && isTriggered();
    } else if (gate && !high) {
      haltedAt = now;
    }
    gate = high;
  }

  void latchStatus(long now) {
    if (latchedStatus == NONE) {
      latchedStatus = (output(now) ? OUTPUT : 0) | (begun ? 0 : NO_COUNT_YET) | control;
    }
  }

  void latchCount(long now) {
    if (latchedCount == NONE) {
      latchedCount = count(now);
    }
  }

  int read(long now) {
    if (latchedStatus != NONE) {
      int status = latchedStatus;
      latchedStatus = NONE;
      return status;
    }
    int count = latchedCount == NONE ? count(now) : latchedCount;
    boolean high = access() == HIGH_ONLY || readHighNext;
    readHighNext = access() == BOTH && !high;
    latchedCount = readHighNext ? latchedCount : NONE;
    return high ? count >> 8 : count;
  }

  boolean output(long now) {
    if (!begun || isPeriodic() && !gate) {
      return mode() != TERMINAL_COUNT;
    }
    long elapsed = elapsed(now);
    return switch (mode()) {
      case TERMINAL_COUNT, ONE_SHOT -> elapsed >= reload;
      case RATE -> elapsed % reload != reload - 1;
      case SQUARE_WAVE -> elapsed % reload < (reload + 1) / 2;
      default -> elapsed != reload;
    };
  }

  /** When the output next rises. */
  long nextRise(long now) {
    if (isRunning() && isPeriodic()) {
      return now + reload - elapsed(now) % reload;
    }
    long rise = start + reload + (mode() <= ONE_SHOT ? 0 : 1);
    return isRunning() && now < rise ? rise : Clock.NEVER;
  }

  /** When the output next rises or falls. */
  long nextEdge(long now) {
    long rise = nextRise(now);
    if (rise == Clock.NEVER || !output(now)) {
      return rise;
    }
    return Math.max(now + 1, rise - (mode() == SQUARE_WAVE ? reload / 2 : 1));
  }

  boolean isRunning() {
    return begun && (gate || isTriggered());
  }

  private int count(long now) {
    int value = value(now);
    return isDecimal() ? Bcd.encode(value / 100) << 8 | Bcd.encode(value % 100) : value;
  }

  private int value(long now) {
    long elapsed = begun ? elapsed(now) : 0;
    long fallen =
        switch (mode()) {
          case RATE -> elapsed % reload;
          case SQUARE_WAVE -> 2 * elapsed % reload;
          default -> elapsed;
        };
    return Math.floorMod(reload - fallen, range());
  }

  private long elapsed(long now) {
    return (gate || isTriggered() ? now : haltedAt) - start;
  }

  private int range() {
    return isDecimal() ? 10_000 : 0x1_0000;
  }

  private boolean isDecimal() {
    return (control & 1) != 0;
  }

  private boolean isPeriodic() {
    return mode() == RATE || mode() == SQUARE_WAVE;
  }

  private boolean isTriggered() {
    return mode() == ONE_SHOT || mode() == GATED_STROBE;
  }

  private int access() {
    return control >> 4;
  }

  private int mode() {
    int mode = control >> 1 & 7;
    return mode > GATED_STROBE ? mode - 4 : mode;
  }
}
