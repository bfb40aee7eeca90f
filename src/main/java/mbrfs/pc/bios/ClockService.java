package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DX;

import java.time.LocalDateTime;
import mbrfs.pc.Clock;
import mbrfs.pc.Cmos;
import mbrfs.pc.Idle;
import mbrfs.pc.Machine;
import mbrfs.x86.Flags;
import mbrfs.x86.Memory;

/** INT 1Ah and the timer's interrupt. */
final class ClockService {
  static final int TICKS_PER_DAY = 0x1800b0;

  private static final int PCI_FUNCTIONS = 0xb1;
  private static final int NOT_SUPPORTED = 0x86;

  private final Machine machine;
  private final Memory memory;

  ClockService(Machine machine) {
    this.machine = machine;
    memory = machine.memory;
  }

  void tick() {
    int ticks = memory.peek(Idle.TICK_COUNT, 4) + 1;
    if (ticks == TICKS_PER_DAY) {
      ticks = 0;
      memory.write(DataArea.MIDNIGHT, 1, 1);
    }
    memory.write(Idle.TICK_COUNT, 4, ticks);
  }

  void serve(BiosCall call) {
    call.flag(Flags.CARRY, false);
    switch (call.in(AH)) {
      case 0 -> ticks(call);
      case 1 -> {
        call.describe("set the tick count");
        memory.write(Idle.TICK_COUNT, 4, call.in(CX) << 16 | call.in(DX));
      }
      case 2 -> {
        LocalDateTime now = now(call, "get the time");
        answer(call, now.getHour(), now.getMinute(), now.getSecond(), 0);
      }
      case 4 -> {
        LocalDateTime now = now(call, "get the date");
        answer(
            call,
            now.getYear() / 100,
            now.getYear() % 100,
            now.getMonthValue(),
            now.getDayOfMonth());
      }
      case PCI_FUNCTIONS -> {
        call.describe("ask for the PCI BIOS: there is none");
        call.status(NOT_SUPPORTED);
      }
      default -> {
        call.unknown();
        call.status(NOT_SUPPORTED);
      }
    }
  }

  private void ticks(BiosCall call) {
    call.describe("get the tick count");
    machine.idle.clockRead(Clock.SECOND);
    call.out(CX, memory.peek(Idle.TICK_COUNT + 2, 2));
    call.out(DX, memory.peek(Idle.TICK_COUNT, 2));
    call.out(AL, memory.peek(DataArea.MIDNIGHT, 1));
    memory.write(DataArea.MIDNIGHT, 1, 0);
  }

  private LocalDateTime now(BiosCall call, String what) {
    call.describe(what);
    machine.idle.clockRead(Clock.SECOND);
    return machine.clock.date();
  }

  private static void answer(BiosCall call, int ch, int cl, int dh, int dl) {
    call.out(CX, Cmos.bcd(ch) << 8 | Cmos.bcd(cl));
    call.out(DX, Cmos.bcd(dh) << 8 | Cmos.bcd(dl));
    call.out(AH, 0);
  }
}
