package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.DX;

import java.util.List;
import mbrfs.pc.SerialPort;
import mbrfs.x86.Flags;

/** INT 14h, on COM1. */
final class SerialService {
  private static final int TIMED_OUT = 0x80;

  private SerialService() {}

  /** False means that the call has to wait for a character. */
  static boolean serve(BiosCall call, SerialPort port) {
    if (call.in(AH) > 3) {
      call.unknown();
      call.flag(Flags.CARRY, true);
      return true;
    }
    call.describe(
        List.of("set up", "send to", "receive from", "get the status of").get(call.in(AH))
            + " a serial port");
    if (call.in(DX) != 0) {
      call.status(TIMED_OUT);
      return true;
    }
    int status = port.read(SerialPort.COM1 + SerialPort.LINE_STATUS);
    switch (call.in(AH)) {
      case 1 -> port.write(SerialPort.COM1, call.in(AL));
      case 2 -> {
        if ((status & 1) == 0) {
          return false;
        }
        call.out(AL, port.read(SerialPort.COM1));
      }
      default -> call.out(AL, port.read(SerialPort.COM1 + SerialPort.MODEM_STATUS));
    }
    call.out(AH, status);
    call.flag(Flags.CARRY, false);
    return true;
  }
}
