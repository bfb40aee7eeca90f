package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.DX;

import java.util.List;
import mbrfs.pc.Idle;
import mbrfs.pc.Machine;
import mbrfs.pc.SerialPort;
import mbrfs.x86.Flags;
import mbrfs.x86.Stateful;

/** INT 14h, on the ports that the data area lists. */
final class SerialService implements Stateful {
  private static final List<String> FUNCTIONS =
      List.of("set up", "send to", "receive from", "get the status of");
  private static final int PORTS = 4;
  private static final int LINE_CONTROL = 3;
  private static final int DIVISOR_ACCESS = 0x80;
  private static final int TIMED_OUT = 0x80;
  private static final int DIVISOR_FOR_110 = 1047;
  private static final int DIVISOR_FOR_75 = 1536;
  private static final int NOT_WAITING = -1;

  private final Machine machine;

  /** The count of ticks when the present wait for a character began. */
  private int waitingSince = NOT_WAITING;

  SerialService(Machine machine) {
    this.machine = machine;
  }

  /** False means that the call has to wait for a character. */
  boolean serve(BiosCall call) {
    if (call.in(AH) >= FUNCTIONS.size()) {
      call.unknown();
      call.flag(Flags.CARRY, true);
      return true;
    }
    call.describe(FUNCTIONS.get(call.in(AH)) + " a serial port");
    int number = call.in(DX);
    int port = number < PORTS ? machine.memory.peek(DataArea.SERIAL_PORTS + 2 * number, 2) : 0;
    call.flag(Flags.CARRY, port == 0);
    if (port == 0) {
      return true;
    }
    switch (call.in(AH)) {
      case 0 -> setUp(port, call.in(AL));
      case 1 -> machine.out(port, call.in(AL));
      case 2 -> {
        return receive(call, port, number);
      }
      default -> {}
    }
    call.out(AH, machine.in(port + SerialPort.LINE_STATUS));
    if (call.function() != 1) {
      call.out(AL, machine.in(port + SerialPort.MODEM_STATUS));
    }
    return true;
  }

  private void setUp(int port, int parameters) {
    int divisor = parameters >> 5 == 0 ? DIVISOR_FOR_110 : DIVISOR_FOR_75 >> (parameters >> 5);
    machine.out(port + LINE_CONTROL, DIVISOR_ACCESS);
    machine.out(port, divisor & 0xff);
    machine.out(port + 1, divisor >> 8);
    machine.out(port + LINE_CONTROL, parameters & 0x1f);
  }

  private boolean receive(BiosCall call, int port, int number) {
    if (!machine.serial.hasInput()) {
      machine.typist.awaitSerial();
    }
    int status = machine.in(port + SerialPort.LINE_STATUS);
    if ((status & 1) != 0) {
      call.out(AL, machine.in(port));
    } else {
      machine.idle.tickCountRead();
      int ticks = machine.memory.peek(Idle.TICK_COUNT, 2);
      waitingSince = waitingSince == NOT_WAITING ? ticks : waitingSince;
      int timeout = machine.memory.peek(DataArea.SERIAL_TIMEOUTS + number, 1);
      if ((ticks - waitingSince & 0xffff) <= timeout) {
        machine.cpu.setHalted(true);
        return false;
      }
      status |= TIMED_OUT;
    }
    waitingSince = NOT_WAITING;
    call.out(AH, status);
    return true;
  }
}
