package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DX;
import static mbrfs.x86.Reg.SP;

import mbrfs.pc.Cmos;
import mbrfs.pc.Machine;
import mbrfs.x86.Memory;
import mbrfs.x86.Seg;
import mbrfs.x86.Stateful;

/** INT 15h's two waits, which the periodic interrupt of the real-time clock counts down. */
final class WaitService implements Stateful {
  private static final int FLAG_POINTER = 0x498;
  private static final int MICROSECONDS_LEFT = 0x49c;
  private static final int STATE = 0x4a0;
  private static final int PENDING = 0x01;
  private static final int OVER = 0x80;
  private static final int PERIOD = 977;
  private static final int IN_USE = 0x83;
  private static final int NOT_SUPPORTED = 0x86;
  private static final int NOBODY = -1;

  private final Machine machine;
  private final Memory memory;

  /** The stack frame of the call that is being kept waiting. */
  private int sleeper = NOBODY;

  WaitService(Machine machine) {
    this.machine = machine;
    memory = machine.memory;
  }

  /** Sets a flag of the caller's after a time. */
  void setInterval(BiosCall call) {
    if (call.in(AL) == 1) {
      call.describe("cancel the interval");
      end();
    } else if (call.in(AL) != 0) {
      call.unknown();
      call.status(NOT_SUPPORTED);
    } else {
      call.describe("set a flag in " + microseconds(call) + " microseconds");
      call.pointer(Seg.ES, BX);
      if (!begin(call, call.before().selector(Seg.ES) << 16 | call.in(BX))) {
        call.status(NOT_SUPPORTED);
      }
    }
  }

  /** False means that the call has to go on waiting. */
  boolean sleep(BiosCall call) {
    int frame = machine.cpu.ss.base() + machine.cpu.get(SP);
    if (sleeper != frame && begin(call, STATE)) {
      sleeper = frame;
    }
    if (sleeper == frame && isPending()) {
      machine.cpu.setHalted(true);
      return false;
    }
    call.describe("wait " + microseconds(call) + " microseconds");
    if (sleeper == frame) {
      sleeper = NOBODY;
    } else {
      call.status(IN_USE);
    }
    return true;
  }

  /** The clock's interrupt. Returns whether the alarm has rung. */
  boolean interrupt() {
    int causes = machine.cmos.acknowledge();
    if ((causes & Cmos.PERIODIC) != 0 && isPending()) {
      int left = memory.peek(MICROSECONDS_LEFT, 4);
      if (Integer.compareUnsigned(left, PERIOD) >= 0) {
        memory.write(MICROSECONDS_LEFT, 4, left - PERIOD);
      } else {
        int flag = memory.peek(FLAG_POINTER + 2, 2) * 16 + memory.peek(FLAG_POINTER, 2);
        memory.write(flag, 1, memory.peek(flag, 1) | OVER);
        end();
      }
    }
    return (causes & Cmos.ALARM) != 0;
  }

  private static long microseconds(BiosCall call) {
    return (long) call.in(CX) << 16 | call.in(DX);
  }

  private boolean isPending() {
    return (memory.peek(STATE, 1) & PENDING) != 0;
  }

  private boolean begin(BiosCall call, int flag) {
    if (isPending()) {
      return false;
    }
    memory.write(STATE, 1, PENDING);
    memory.write(FLAG_POINTER, 4, flag);
    memory.write(MICROSECONDS_LEFT, 4, (int) microseconds(call));
    int control = machine.cmos.get(Cmos.STATUS_B);
    if ((control & Cmos.ALARM) == 0) {
      // A period that ended before the wait began does not count.
      machine.cmos.acknowledge();
    }
    machine.cmos.set(Cmos.STATUS_B, control | Cmos.PERIODIC);
    return true;
  }

  private void end() {
    if (isPending()) {
      memory.write(STATE, 1, 0);
      machine.cmos.set(Cmos.STATUS_B, machine.cmos.get(Cmos.STATUS_B) & ~Cmos.PERIODIC);
    }
  }
}
