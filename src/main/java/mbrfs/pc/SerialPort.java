package mbrfs.pc;

import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.Deque;

/** COM1, a 16550 that is always ready to send, and the debug port E9h. Both write to one log. */
public final class SerialPort implements Device {
  public static final int COM1 = 0x3f8;
  public static final int LINE_STATUS = 5;
  public static final int MODEM_STATUS = 6;

  private static final int DEBUG_PORT = 0xe9;
  private static final int INTERRUPT_ID = 2;
  private static final int LINE_CONTROL = 3;
  private static final int MODEM_CONTROL = 4;
  private static final int DIVISOR_ACCESS = 0x80;
  private static final int LOOPBACK = 0x10;
  private static final int TRANSMITTER_EMPTY = 0x60;
  private static final int CONNECTED = 0xb0;

  private final Machine machine;
  private final ByteArrayOutputStream sent = new ByteArrayOutputStream();
  private final Deque<Integer> received = new ArrayDeque<>();
  private final int[] registers = new int[8];
  private final int[] divisor = {12, 0};
  private int polls;

  SerialPort(Machine machine) {
    this.machine = machine;
  }

  public byte[] sent() {
    return sent.toByteArray();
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
    return switch (register) {
      case 0 -> received.isEmpty() ? 0 : received.remove();
      case INTERRUPT_ID -> (registers[INTERRUPT_ID] & 1) != 0 ? 0xc1 : 1;
      case LINE_STATUS -> TRANSMITTER_EMPTY | (hasInput() ? 1 : 0);
      case MODEM_STATUS -> modemStatus();
      default -> registers[register];
    };
  }

  private boolean hasInput() {
    if (polls < Typist.PORT_PATIENCE) {
      polls++;
      machine.idle.activity();
    } else if (received.isEmpty()) {
      Key key = machine.typist.poll(Typist.PORT_PATIENCE);
      if (key != null) {
        key.terminalCodes().chars().forEach(received::add);
      }
    }
    return !received.isEmpty();
  }

  private int modemStatus() {
    int lines = registers[MODEM_CONTROL];
    return (lines & LOOPBACK) == 0
        ? CONNECTED
        : (lines & 0xc) << 4 | (lines & 1) << 5 | (lines & 2) << 3;
  }

  @Override
  public void write(int port, int value) {
    polls = 0;
    int register = port - COM1;
    if (port == DEBUG_PORT) {
      send(value);
    } else if (selectsDivisor(register)) {
      divisor[register] = value;
    } else if (register != 0) {
      registers[register] = value;
    } else if ((registers[MODEM_CONTROL] & LOOPBACK) == 0) {
      send(value);
    } else if (received.size() < 16) {
      received.add(value);
    }
  }

  private boolean selectsDivisor(int register) {
    return register < divisor.length && (registers[LINE_CONTROL] & DIVISOR_ACCESS) != 0;
  }

  private void send(int value) {
    machine.countOutput();
    // A driver that looks at the clock between characters is working, not waiting.
    machine.idle.measurementBegins();
    sent.write(value);
  }

  @Override
  public long nextChange(int port) {
    return 0;
  }
}
