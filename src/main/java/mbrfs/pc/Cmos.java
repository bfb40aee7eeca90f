package mbrfs.pc;

import mbrfs.x86.Memory;
import mbrfs.x86.Unsupported;

/** The MC146818 real-time clock, with its three interrupts and its memory. */
public final class Cmos implements Device, Timed {
  public static final int STATUS_B = 0x0b;
  public static final int PERIODIC = 0x40;
  public static final int ALARM = 0x20;

  static final int SHUTDOWN_CODE = 0x0f;
  private static final int INDEX_PORT = 0x70;
  private static final int DATA_PORT = 0x71;
  private static final int STATUS_A = 0x0a;
  private static final int STATUS_C = 0x0c;
  private static final int STATUS_D = 0x0d;
  private static final int UPDATING = 0x80;
  private static final int DIVIDER = 0x70;
  private static final int DIVIDER_RUNS = 0x20;
  private static final int DIVIDER_RESET = 0x60;
  private static final int BEING_SET = 0x80;
  private static final int UPDATED = 0x10;
  private static final int INTERRUPTS = PERIODIC | ALARM | UPDATED;
  private static final int REQUESTING = 0x80;
  private static final int BINARY = 0x04;
  private static final int ALL_DAY = 0x02;
  private static final int SUMMER_TIME = 0x01;
  private static final int AFTERNOON = 0x80;
  private static final int ANY_VALUE = 0xc0;
  private static final int DAY = 24 * 3600;
  private static final long CRYSTAL = 32_768;
  private static final long UPDATE = 244 * Clock.MICROSECOND;

  private final Machine machine;
  private final InterruptLines.Line line;
  private final Calendar calendar = new Calendar();
  private final byte[] bytes = new byte[128];
  private int index;
  @Incidental private int flags;
  @Incidental private long nextSecond = Clock.SECOND;
  @Incidental private long nextPeriod;

  Cmos(Machine machine) {
    this.machine = machine;
    line = machine.lines.connect(InterruptLines.CLOCK, this);
    bytes[STATUS_A] = 0x26;
    bytes[STATUS_B] = ALL_DAY;
    bytes[STATUS_D] = (byte) 0x80;
    // The equipment: a coprocessor and a keyboard. Then the sizes of memory.
    bytes[0x14] = 0x06;
    putWord(0x15, 640);
    putWord(0x17, 0xffff);
    putWord(0x30, 0xffff);
    putWord(0x34, Memory.SIZE - 16 * Memory.MEBIBYTE >> 16);
    nextPeriod = periodAfter(0);
  }

  private void putWord(int at, int value) {
    bytes[at] = (byte) value;
    bytes[at + 1] = (byte) (value >> 8);
  }

  public static int bcd(int value) {
    return Bcd.encode(value);
  }

  /** Reads a register for the firmware, which hands the value to the guest. */
  public int get(int register) {
    index = register;
    machine.seen.reading(nextChange(DATA_PORT), nextChange(DATA_PORT));
    return read(DATA_PORT);
  }

  /** Writes a register for the firmware. */
  public void set(int register, int value) {
    index = register;
    write(DATA_PORT, value & 0xff);
  }

  /** Ends the interrupt, and returns its enabled causes. */
  public int acknowledge() {
    return takeFlags() & bytes[STATUS_B] & INTERRUPTS;
  }

  private int takeFlags() {
    int taken = flags | (isRequesting() ? REQUESTING : 0);
    flags = 0;
    line.set(false);
    return taken;
  }

  private boolean isRequesting() {
    return (flags & bytes[STATUS_B]) != 0;
  }

  private boolean has(int bit) {
    return (bytes[STATUS_B] & bit) != 0;
  }

  private long nextUpdate() {
    return has(BEING_SET) ? Clock.NEVER : nextSecond;
  }

  @Override
  public long nextEvent() {
    return isRequesting() ? Clock.NEVER : nextFlag(bytes[STATUS_B]);
  }

  private long nextFlag(int among) {
    return Math.min(
        (among & PERIODIC) == 0 ? Clock.NEVER : nextPeriod,
        (among & UPDATED) != 0 ? nextUpdate() : (among & ALARM) != 0 ? nextRing() : Clock.NEVER);
  }

  @Override
  public void advance(long now) {
    if (now < Math.min(nextPeriod, nextSecond)) {
      return;
    }
    if (now >= nextPeriod) {
      flags |= PERIODIC;
      nextPeriod = periodAfter(now);
    }
    for (; now >= nextSecond; nextSecond += Clock.SECOND) {
      if (!has(BEING_SET)) {
        update();
      }
    }
    line.set(isRequesting());
  }

  private void update() {
    calendar.tick();
    if (has(SUMMER_TIME) && calendar.isChangeOfSeason()) {
      throw new Unsupported("the real-time clock's change to or from summer time");
    }
    boolean rings = mismatch(calendar.secondOfDay()) == 0;
    flags |= UPDATED | (rings ? ALARM : 0);
  }

  private long nextRing() {
    int now = calendar.secondOfDay();
    for (int then = now + 1; then <= now + DAY && nextUpdate() != Clock.NEVER; ) {
      int unit = mismatch(then % DAY);
      if (unit == 0) {
        return nextUpdate() + (then - now - 1) * Clock.SECOND;
      }
      then += unit - then % unit;
    }
    return Clock.NEVER;
  }

  /** The seconds in the largest unit in which a time is not the alarm's, or 0. */
  private int mismatch(int second) {
    if (!rings(Calendar.HOUR, second / 3600)) {
      return 3600;
    }
    return !rings(Calendar.MINUTE, second / 60 % 60)
        ? 60
        : rings(Calendar.SECOND, second % 60) ? 0 : 1;
  }

  private boolean rings(int register, int value) {
    int wanted = bytes[register + 1] & 0xff;
    return wanted >= ANY_VALUE || wanted == shown(register, value);
  }

  private long periodAfter(long now) {
    int rate = bytes[STATUS_A] & 0xf;
    if (rate == 0 || nextSecond == Clock.NEVER) {
      return Clock.NEVER;
    }
    long period = 1L << (rate <= 2 ? rate + 7 : rate) - 1;
    return Clock.timeOf((Clock.cyclesAt(now, CRYSTAL) / period + 1) * period, CRYSTAL);
  }

  @Override
  public int read(int port) {
    if (port == INDEX_PORT) {
      return 0xff;
    }
    return switch (index) {
      case STATUS_A -> bytes[STATUS_A] | (isUpdating() ? UPDATING : 0);
      case STATUS_C -> takeFlags();
      default -> Calendar.has(index) ? shown(index, calendar.get(index)) : bytes[index] & 0xff;
    };
  }

  private boolean isUpdating() {
    return machine.clock.time() >= nextUpdate() - UPDATE;
  }

  private int shown(int register, int value) {
    if (register == Calendar.HOUR && !has(ALL_DAY)) {
      return encode((value + 11) % 12 + 1) | (value >= 12 ? AFTERNOON : 0);
    }
    return encode(value);
  }

  private int encode(int value) {
    return has(BINARY) ? value : Bcd.encode(value);
  }

  private int decode(int value) {
    return has(BINARY) ? value : Bcd.decode(value);
  }

  @Override
  public void write(int port, int value) {
    if (port == INDEX_PORT) {
      // The top bit masks the NMI, which nothing in this machine raises.
      index = value & 0x7f;
    } else if (index == STATUS_A) {
      setDivider(value & ~UPDATING);
    } else if (index == STATUS_B) {
      bytes[STATUS_B] = (byte) ((value & BEING_SET) == 0 ? value : value & ~UPDATED);
      line.set(isRequesting());
    } else if (index == Calendar.HOUR && !has(ALL_DAY)) {
      calendar.set(index, decode(value & ~AFTERNOON) % 12 + (value >= AFTERNOON ? 12 : 0));
    } else if (Calendar.has(index)) {
      calendar.set(index, decode(value));
    } else if (index != STATUS_C && index != STATUS_D) {
      bytes[index] = (byte) value;
    }
  }

  private void setDivider(int value) {
    long now = machine.clock.time();
    if ((value & DIVIDER_RESET) == DIVIDER_RESET) {
      nextSecond = Clock.NEVER;
    } else if ((value & DIVIDER) != DIVIDER_RUNS) {
      throw new Unsupported("a time base of the real-time clock other than 32,768 Hz");
    } else if (nextSecond == Clock.NEVER) {
      nextSecond = now + Clock.SECOND / 2;
    }
    bytes[STATUS_A] = (byte) value;
    nextPeriod = periodAfter(now);
  }

  @Override
  public long nextChange(int port) {
    if (port == INDEX_PORT) {
      return Clock.NEVER;
    }
    return switch (index) {
      case STATUS_A ->
          isUpdating() || nextUpdate() == Clock.NEVER ? nextUpdate() : nextUpdate() - UPDATE;
      case STATUS_C -> nextFlag(INTERRUPTS);
      default -> Calendar.has(index) ? nextUpdate() : Clock.NEVER;
    };
  }
}
