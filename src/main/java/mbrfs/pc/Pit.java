package mbrfs.pc;

/** The 8254 timer, and port 61h, which gates its third channel and shows the output. */
final class Pit implements Device, Timed {
  private static final long HERTZ = 1_193_182;
  private static final int CONTROL_PORT = 0x43;
  private static final int GATE_PORT = 0x61;
  private static final int READ_BACK = 3;
  private static final int REFRESH = 0x10;
  private static final int REFRESH_CYCLES = 18;
  private static final int SPEAKER_OUTPUT = 0x20;

  private final Machine machine;
  private final InterruptLines.Line line;
  private final PitChannel[] channels = {
    new PitChannel(0x34, true), new PitChannel(0x36, true), new PitChannel(0x36, false)
  };
  private int gates;
  @Incidental private long nextTick;

  Pit(Machine machine) {
    this.machine = machine;
    line = machine.lines.connect(InterruptLines.TIMER, this);
    schedule();
  }

  /** A tick changes nothing while the one before it still waits to be taken. */
  @Override
  public long nextEvent() {
    return line.isRequested() ? Clock.NEVER : nextTick;
  }

  @Override
  public void advance(long now) {
    if (now >= nextTick) {
      line.pulse();
      schedule();
    }
  }

  private void schedule() {
    nextTick = Clock.timeOf(channels[0].nextRise(cycles()), HERTZ);
  }

  private long cycles() {
    return Clock.cyclesAt(machine.clock.time(), HERTZ);
  }

  @Override
  public int read(int port) {
    if (port == GATE_PORT) {
      return gates
          | (cycles() / REFRESH_CYCLES % 2 == 0 ? 0 : REFRESH)
          | (channels[2].output(cycles()) ? SPEAKER_OUTPUT : 0);
    }
    return port == CONTROL_PORT ? 0xff : channels[port & 3].read(cycles());
  }

  @Override
  public void write(int port, int value) {
    if (port == GATE_PORT) {
      channels[2].setGate((value & 1) != 0, cycles());
      gates = value & 0xf;
    } else if (port != CONTROL_PORT) {
      channels[port & 3].write(value, cycles());
    } else if (value >> 6 == READ_BACK) {
      latch(value >> 1 & 7, (value & 0x20) == 0, (value & 0x10) == 0);
    } else if ((value & 0x30) == 0) {
      latch(1 << (value >> 6), true, false);
    } else {
      channels[value >> 6].configure(value);
    }
    schedule();
  }

  private void latch(int selected, boolean count, boolean status) {
    for (int i = 0; i < channels.length; i++) {
      if ((selected & 1 << i) != 0 && count) {
        channels[i].latchCount(cycles());
      }
      if ((selected & 1 << i) != 0 && status) {
        channels[i].latchStatus(cycles());
      }
    }
  }

  @Override
  public long nextChange(int port) {
    long now = cycles();
    if (port == GATE_PORT) {
      long refresh = now - now % REFRESH_CYCLES + REFRESH_CYCLES;
      return Clock.timeOf(Math.min(refresh, channels[2].nextEdge(now)), HERTZ);
    }
    boolean counts = port != CONTROL_PORT && channels[port & 3].isRunning();
    return counts ? Clock.timeOf(now + 1, HERTZ) : Clock.NEVER;
  }

  /** A count is never steady, since code waits for single values of it. */
  @Override
  public long steadyUntil(int port) {
    return port == GATE_PORT
        ? Clock.timeOf(channels[2].nextEdge(cycles()), HERTZ)
        : nextChange(port);
  }
}
