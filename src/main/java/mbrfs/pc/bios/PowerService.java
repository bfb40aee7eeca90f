package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DI;
import static mbrfs.x86.Reg.DX;
import static mbrfs.x86.Reg.EBX;
import static mbrfs.x86.Reg.ESI;
import static mbrfs.x86.Reg.SI;

import mbrfs.pc.Machine;
import mbrfs.pc.Stop;
import mbrfs.x86.Cpu;
import mbrfs.x86.Flags;
import mbrfs.x86.Unsupported;

/** INT 15h AH=53h: APM 1.2, for a PC on the mains that can do no more than switch off. */
final class PowerService {
  private static final int VERSION = 0x0102;
  private static final int SIGNATURE = 0x504d;
  private static final int BOTH_PROTECTED_MODES = 3;
  private static final int SET_STATE = 0x07;
  private static final int ALL_DEVICES = 1;
  private static final int OFF = 3;
  private static final int SEGMENT_LENGTH = 0xfff0;
  private static final int NO_EVENT = 0x80;

  private PowerService() {}

  static void serve(BiosCall call, Machine machine) {
    call.describe("use power management");
    switch (call.in(AL)) {
      case 0x00 -> {
        call.out(AX, VERSION);
        call.out(BX, SIGNATURE);
        call.out(CX, BOTH_PROTECTED_MODES);
      }
      // Connecting, and hints that a machine with nothing to save can take or leave.
      case 0x01, 0x04, 0x05, 0x06, 0x08, 0x0f -> {}
      case 0x02, 0x03 -> connectProtectedMode(call);
      case SET_STATE -> setState(machine, call.in(BX), call.in(CX));
      case 0x0a -> {
        call.out(BX, 0x01ff);
        call.out(CX, 0x80ff);
        call.out(DX, 0xffff);
        call.out(SI, 0);
      }
      case 0x0b -> call.status(NO_EVENT);
      case 0x0e -> call.out(AX, VERSION);
      case 0x10 -> {
        call.out(BX, 0);
        call.out(CX, 0);
      }
      default -> {
        call.unknown();
        call.flag(Flags.CARRY, true);
      }
    }
  }

  private static void connectProtectedMode(BiosCall call) {
    boolean wide = call.in(AL) == 0x03;
    call.out(AX, Machine.ROM_SEGMENT);
    call.out(wide ? EBX : BX, Rom.POWER_ENTRY);
    call.out(CX, Machine.ROM_SEGMENT);
    if (wide) {
      call.out(DX, Machine.ROM_SEGMENT);
    }
    call.out(wide ? ESI : SI, SEGMENT_LENGTH << 16 | SEGMENT_LENGTH);
    call.out(DI, SEGMENT_LENGTH);
  }

  static RuntimeException calledInProtectedMode(Machine machine) {
    Cpu cpu = machine.cpu;
    if (cpu.get(AL) == SET_STATE && cpu.get(BX) == ALL_DEVICES && cpu.get(CX) == OFF) {
      return new Stop(Stop.Kind.HALTED, "The code switched the machine off.");
    }
    return new Unsupported("power management in protected mode, other than switching off");
  }

  /** Standby and suspend end at once. */
  private static void setState(Machine machine, int device, int state) {
    if (device == ALL_DEVICES && state == OFF) {
      throw new Stop(
          Stop.Kind.HALTED, "The code switched the machine off at " + machine.position() + ".");
    }
  }
}
