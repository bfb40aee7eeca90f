package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.CH;
import static mbrfs.x86.Reg.CL;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DH;
import static mbrfs.x86.Reg.DL;
import static mbrfs.x86.Reg.DX;

import mbrfs.pc.Cmos;
import mbrfs.pc.Idle;
import mbrfs.pc.Machine;
import mbrfs.x86.Flags;
import mbrfs.x86.Memory;
import mbrfs.x86.Reg;

/** INT 1Ah and the timer's interrupt. */
final class ClockService {
  static final int TICKS_PER_DAY = 0x1800b0;
  private static final int PCI_FUNCTIONS = 0xb1;
  private static final int NOT_SUPPORTED = 0x86;
  private static final int BEING_SET = 0x80;
  private static final int ALL_DAY = 0x02;
  private static final int SUMMER_TIME = 0x01;
  private static final int MOTORS = 0x0f;

  /** The registers of a call, and those of the clock that go with them. */
  private static final Reg[] FIELDS = {CH, CL, DH, DL};

  private static final int[] TIME = {4, 2, 0};
  private static final int[] ALARM = {5, 3, 1};
  private static final int[] DATE = {0x32, 9, 8, 7};

  private final Machine machine;
  private final Memory memory;
  private final Cmos cmos;

  ClockService(Machine machine) {
    this.machine = machine;
    memory = machine.memory;
    cmos = machine.cmos;
  }

  void tick() {
    int ticks = memory.peek(Idle.TICK_COUNT, 4) + 1;
    if (Integer.compareUnsigned(ticks, TICKS_PER_DAY) >= 0) {
      ticks = 0;
      memory.write(DataArea.MIDNIGHT, 1, memory.peek(DataArea.MIDNIGHT, 1) + 1);
    }
    memory.write(Idle.TICK_COUNT, 4, ticks);
    int motorTicks = memory.peek(DataArea.MOTOR_TICKS, 1);
    if (motorTicks > 0) {
      memory.write(DataArea.MOTOR_TICKS, 1, motorTicks - 1);
    }
    if (motorTicks == 1) {
      memory.write(DataArea.MOTOR_STATUS, 1, memory.peek(DataArea.MOTOR_STATUS, 1) & ~MOTORS);
    }
  }

  void serve(BiosCall call) {
    call.flag(Flags.CARRY, false);
    switch (call.in(AH)) {
      case 0 -> ticks(call);
      case 1 -> {
        call.describe("set the tick count");
        memory.write(Idle.TICK_COUNT, 4, call.in(CX) << 16 | call.in(DX));
        memory.write(DataArea.MIDNIGHT, 1, 0);
        call.out(AH, 0);
      }
      case 2 -> {
        call.describe("get the time");
        get(call, TIME);
        call.out(DL, control() & SUMMER_TIME);
      }
      case 3 -> {
        call.describe("set the time");
        int kept = control() & (Cmos.PERIODIC | Cmos.ALARM);
        setControl(call, kept | ALL_DAY | call.in(DL) & SUMMER_TIME);
        set(call, TIME);
      }
      case 4 -> {
        call.describe("get the date");
        get(call, DATE);
      }
      case 5 -> {
        call.describe("set the date");
        set(call, DATE);
        setControl(call, control() & ~BEING_SET);
      }
      case 6 -> setAlarm(call);
      case 7 -> {
        call.describe("switch the alarm off");
        call.out(AX, control());
        cmos.set(Cmos.STATUS_B, control() & ~(BEING_SET | Cmos.ALARM));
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
    machine.idle.tickCountRead();
    call.out(CX, memory.peek(Idle.TICK_COUNT + 2, 2));
    call.out(DX, memory.peek(Idle.TICK_COUNT, 2));
    call.out(AL, memory.peek(DataArea.MIDNIGHT, 1));
    memory.write(DataArea.MIDNIGHT, 1, 0);
  }

  private void setAlarm(BiosCall call) {
    call.describe("set the alarm");
    call.out(AX, 0);
    if ((control() & Cmos.ALARM) != 0) {
      call.flag(Flags.CARRY, true);
      return;
    }
    set(call, ALARM);
    cmos.set(Cmos.STATUS_B, control() & ~BEING_SET | Cmos.ALARM);
  }

  private void get(BiosCall call, int[] registers) {
    for (int i = 0; i < registers.length; i++) {
      call.out(FIELDS[i], cmos.get(registers[i]));
    }
    call.out(AX, cmos.get(registers[0]));
  }

  private void set(BiosCall call, int[] registers) {
    for (int i = 0; i < registers.length; i++) {
      cmos.set(registers[i], call.in(FIELDS[i]));
    }
  }

  private int control() {
    return cmos.get(Cmos.STATUS_B);
  }

  private void setControl(BiosCall call, int value) {
    cmos.set(Cmos.STATUS_B, value);
    call.out(AX, value);
  }
}
