package mbrfs.pc;

import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.Deque;

/** COM1, a 16550A that sends in no time, and the debug port E9h. Both write to one log. */
public final class SerialPort implements Device, Timed {
  public static final int COM1 = 0x3f8;
  public static final int LINE_STATUS = 5;
  public static final int MODEM_STATUS = 6;

  private static final int DEBUG_PORT = 0xe9;
  private static final int DATA = 0;
  private static final int ENABLE = 1;
  private static final int INTERRUPT_ID = 2;
  private static final int LINE_CONTROL = 3;
  private static final int MODEM_CONTROL = 4;
  private static final int ON_DATA = 1;
  private static final int ON_EMPTY = 2;
  private static final int ON_ERROR = 4;
  private static final int ON_MODEM = 8;
  private static final int NO_INTERRUPT = 1;
  private static final int EMPTY_INTERRUPT = 2;
  private static final int BREAK = 0x40;
  private static final int DIVISOR_ACCESS = 0x80;
  private static final int CONNECTS_INTERRUPT = 0x08;
  private static final int LOOPBACK = 0x10;
  private static final int OVERRUN = 0x02;
  private static final int BREAK_RECEIVED = 0x10;
  private static final int TRANSMITTER_EMPTY = 0x60;
  private static final int CONNECTED = 0xb0;
  private static final int RING = 0x40;
  private static final int FIFO_SIZE = 16;
  private static final int[] FIFO_THRESHOLDS = {1, 4, 8, 14};

  /** Four characters of ten bits, at a divisor of 1. */
  private static final long TIMEOUT = 40 * Clock.SECOND / 115_200;

  private final Machine machine;
  private final InterruptLines.Line line;
  private final PortWatch watch = new PortWatch();
  private final transient ByteArrayOutputStream sent = new ByteArrayOutputStream();
  private final Deque<Integer> received = new ArrayDeque<>();

  /** What the terminal has yet to get into the receiver. */
  private final Deque<Integer> typed = new ArrayDeque<>();

  private final int[] registers = {0, 0, 0, 0, CONNECTS_INTERRUPT, 0, 0, 0};
  private final int[] divisor = {12, 0};
  private int errors;
  private int modemChanges;
  private boolean hasEmptied;
  private boolean timedOut;
  @Incidental private long timeoutAt;

  SerialPort(Machine machine) {
    this.machine = machine;
    line = machine.lines.connect(InterruptLines.COM1, this);
  }

  public byte[] sent() {
    return sent.toByteArray();
  }

  /** Sends what a terminal does for a key. */
  public void type(Key key) {
    key.terminalCodes().chars().forEach(typed::add);
    update();
  }

  /** Takes back what was typed and has not been read. */
  void withdraw() {
    typed.clear();
    received.clear();
    timedOut = false;
    update();
  }

  public boolean hasInput() {
    return !received.isEmpty() || !typed.isEmpty();
  }

  boolean interruptsOnInput() {
    return isEnabled(ON_DATA) && !line.isMasked() && !isLooped();
  }

  @Override
  public int read(int port) {
    if (port == DEBUG_PORT) {
      return DEBUG_PORT;
    }
    int register = port - COM1;
    if (selectsDivisor(register)) {
      return divisor[register];
    }
    int value =
        switch (register) {
          case DATA -> takeData();
          case INTERRUPT_ID -> takeInterrupt();
          case LINE_STATUS -> takeLineStatus();
          case MODEM_STATUS -> takeModemStatus();
          default -> registers[register];
        };
    update();
    return value;
  }

  private int takeData() {
    timedOut = false;
    timeoutAt = timeout();
    registers[DATA] = received.isEmpty() ? registers[DATA] : received.remove();
    return registers[DATA];
  }

  private int takeInterrupt() {
    int cause = cause();
    hasEmptied &= cause != EMPTY_INTERRUPT;
    return (hasFifo() ? 0xc0 : 0) | cause;
  }

  private int takeLineStatus() {
    if (hasInput() || isLooped()) {
      watch.reset();
    } else if (watch.isPolled()) {
      machine.typist.portPolled(Typist.Channel.SERIAL);
    }
    int status = TRANSMITTER_EMPTY | errors | (received.isEmpty() ? 0 : 1);
    errors = 0;
    return status;
  }

  private int takeModemStatus() {
    int status = modemLines() | modemChanges;
    modemChanges = 0;
    return status;
  }

  private int modemLines() {
    int lines = registers[MODEM_CONTROL];
    return isLooped() ? (lines & 0xc) << 4 | (lines & 1) << 5 | (lines & 2) << 3 : CONNECTED;
  }

  /** The most urgent cause of an interrupt, as its register shows it. */
  private int cause() {
    if (isEnabled(ON_ERROR) && errors != 0) {
      return 0x06;
    } else if (isEnabled(ON_DATA) && received.size() >= threshold()) {
      return 0x04;
    } else if (isEnabled(ON_DATA) && timedOut) {
      return 0x0c;
    } else if (isEnabled(ON_EMPTY) && hasEmptied) {
      return EMPTY_INTERRUPT;
    }
    return isEnabled(ON_MODEM) && modemChanges != 0 ? 0 : NO_INTERRUPT;
  }

  @Override
  public void write(int port, int value) {
    watch.reset();
    int register = port - COM1;
    if (port == DEBUG_PORT) {
      send(value);
    } else if (selectsDivisor(register)) {
      divisor[register] = value;
    } else {
      switch (register) {
        case DATA -> transmit(value);
        case ENABLE -> enable(value & 0xf);
        case INTERRUPT_ID -> controlFifo(value);
        case LINE_CONTROL -> controlLine(value);
        case MODEM_CONTROL -> controlModem(value & 0x1f);
        default -> registers[register] = value;
      }
    }
    update();
  }

  private void transmit(int value) {
    if (isLooped()) {
      receive(value);
    } else {
      send(value);
    }
    hasEmptied = false;
    update();
    hasEmptied = true;
  }

  private void send(int value) {
    machine.irreversible();
    machine.countOutput();
    sent.write(value);
  }

  private void receive(int value) {
    if (!hasRoom()) {
      errors |= OVERRUN;
      if (hasFifo()) {
        return;
      }
      received.clear();
    }
    received.add(value);
    timeoutAt = timeout();
  }

  private void enable(int causes) {
    hasEmptied |= !isEnabled(ON_EMPTY) && (causes & ON_EMPTY) != 0;
    registers[ENABLE] = causes;
  }

  private void controlFifo(int value) {
    if ((value & 3) == 3 || hasFifo() != ((value & 1) != 0)) {
      received.clear();
      timedOut = false;
    }
    registers[INTERRUPT_ID] = value;
  }

  private void controlLine(int value) {
    if ((value & ~registers[LINE_CONTROL] & BREAK) != 0 && isLooped()) {
      receive(0);
      errors |= BREAK_RECEIVED;
    }
    registers[LINE_CONTROL] = value;
  }

  private void controlModem(int value) {
    int before = modemLines();
    registers[MODEM_CONTROL] = value;
    modemChanges |= ((before ^ modemLines()) & ~(modemLines() & RING)) >> 4;
  }

  private void update() {
    while (!typed.isEmpty() && hasRoom() && !isLooped()) {
      receive(typed.remove());
    }
    boolean requesting = cause() != NO_INTERRUPT;
    if (requesting && !line.isMasked() && (registers[MODEM_CONTROL] & CONNECTS_INTERRUPT) == 0) {
      machine.note("COM1 interrupted with OUT2 off, as in QEMU; on a real PC it would not.");
    }
    line.set(requesting);
  }

  @Override
  public long nextEvent() {
    return received.isEmpty() || timedOut || !hasFifo() ? Clock.NEVER : timeoutAt;
  }

  @Override
  public void advance(long now) {
    if (now >= nextEvent()) {
      timedOut = true;
      update();
    }
  }

  /** Its one timer is an event. */
  @Override
  public long nextChange(int port) {
    return Clock.NEVER;
  }

  private long timeout() {
    return machine.clock.time() + TIMEOUT * (divisor[1] << 8 | divisor[0]);
  }

  private boolean selectsDivisor(int register) {
    return register < divisor.length && (registers[LINE_CONTROL] & DIVISOR_ACCESS) != 0;
  }

  private boolean isEnabled(int cause) {
    return (registers[ENABLE] & cause) != 0;
  }

  private boolean isLooped() {
    return (registers[MODEM_CONTROL] & LOOPBACK) != 0;
  }

  private boolean hasFifo() {
    return (registers[INTERRUPT_ID] & 1) != 0;
  }

  private boolean hasRoom() {
    return received.size() < (hasFifo() ? FIFO_SIZE : 1);
  }

  private int threshold() {
    return hasFifo() ? FIFO_THRESHOLDS[registers[INTERRUPT_ID] >> 6] : 1;
  }
}
