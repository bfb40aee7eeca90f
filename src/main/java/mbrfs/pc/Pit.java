package mbrfs.pc;

/** The 8254 timer, and port 61h, which gates its third channel and shows the output. */
final class Pit implements Device {
  private static final long HERTZ = 1_193_182;
  private static final int CONTROL_PORT = 0x43;
  private static final int GATE_PORT = 0x61;
  private static final int READ_BACK = 3;
  private static final int REFRESH = 0x10;
  private static final int SPEAKER_OUTPUT = 0x20;

  private final Machine machine;
  private final PitChannel[] channels = {new PitChannel(), new PitChannel(), new PitChannel()};
  private int gates;
  private long nextTick;

  Pit(Machine machine) {
    this.machine = machine;
    schedule();
  }

  /** When the first channel next interrupts. */
  long nextTick() {
    return nextTick;
  }

  void schedule() {
    long edge = channels[0].nextEdge(cycles());
    nextTick =
        edge < 0
            ? Clock.NEVER
            : edge / HERTZ * Clock.SECOND + edge % HERTZ * Clock.SECOND / HERTZ + 1;
  }

  private long cycles() {
    long now = machine.clock.now();
    return now / Clock.SECOND * HERTZ + now % Clock.SECOND * HERTZ / Clock.SECOND;
  }

  @Override
  public int read(int port) {
    machine.idle.clockRead(Clock.MILLISECOND);
    if (port == GATE_PORT) {
      gates ^= REFRESH;
      return gates | (channels[2].output(cycles()) ? SPEAKER_OUTPUT : 0);
    }
    return port == CONTROL_PORT ? 0xff : channels[port & 3].read(cycles());
  }

  @Override
  public void write(int port, int value) {
    if (port == GATE_PORT) {
      if ((value & ~gates & 1) != 0) {
        channels[2].restart(cycles());
      }
      gates = gates & REFRESH | value & 0xf;
    } else if (port != CONTROL_PORT) {
      channels[port & 3].write(value, cycles());
      reprogrammed(port & 3);
    } else if (value >> 6 == READ_BACK) {
      readBack(value);
    } else if ((value & 0x30) == 0) {
      channels[value >> 6].latchCount(cycles());
    } else {
      channels[value >> 6].configure(value);
      reprogrammed(value >> 6);
    }
  }

  private void reprogrammed(int channel) {
    machine.idle.measurementBegins();
    if (channel == 0) {
      schedule();
      machine.cpu.executor.pause();
    }
  }

  private void readBack(int command) {
    for (int i = 0; i < channels.length; i++) {
      boolean selected = (command & 2 << i) != 0;
      if (selected && (command & 0x20) == 0) {
        channels[i].latchCount(cycles());
      }
      if (selected && (command & 0x10) == 0) {
        channels[i].latchStatus(cycles());
      }
    }
  }

  @Override
  public long nextChange(int port) {
    return 0;
  }
}
