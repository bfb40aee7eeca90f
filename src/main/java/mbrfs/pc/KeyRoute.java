package mbrfs.pc;

import static mbrfs.x86.Reg.ESP;

import mbrfs.x86.Cpu;
import mbrfs.x86.Registers;

/** What would become of a key's interrupt, as a trial shows. */
enum KeyRoute {
  /** It would not be taken, or would end the run. */
  NONE,

  /** The BIOS would keep the key, and nobody would notice. */
  BUFFER,

  /** The guest would notice, and the BIOS would keep the key too. */
  HANDLER_AND_BUFFER,

  /** The guest would take the key itself. */
  HANDLER,

  /** A handler would run that does not read the key, as one for all interrupts does. */
  UNREAD;

  private static final int INSTRUCTIONS = 20_000;
  private static final Key ANY_KEY = Key.typing(' ').orElseThrow();
  private static final int ROUNDS = 3;
  private static final int LONGEST_ROUND = 200;
  private static final int BUFFER_TAIL = 0x41c;
  private static final int DATA_AREA = 0x400;
  private static final int DATA_AREA_END = 0x500;
  private static final int STACK_USE = 512;

  static KeyRoute of(Machine machine, Key key) {
    if (!machine.keyboard.isHooked()) {
      return machine.keyboard.interrupts() ? BUFFER : NONE;
    }
    Cpu cpu = machine.cpu;
    int tail = machine.memory.peek(BUFFER_TAIL, 2);
    try (Trial trial = new Trial(machine, INSTRUCTIONS)) {
      machine.keyboard.present(key.isModifier() ? ANY_KEY : key);
      int stack;
      do {
        stack = stack(cpu);
        trial.takeInterrupt();
      } while (machine.keyboard.isRequesting() && trial.step(false));
      if (machine.keyboard.isRequesting() || trial.hasStopped()) {
        return NONE;
      }
      // The handler has returned once the stack is as it was.
      while (stack(cpu) != stack && trial.step(false)) {
        trial.takeInterrupt();
      }
      if (machine.memory.peek(BUFFER_TAIL, 2) != tail) {
        return isNoticed(trial, stack) ? HANDLER_AND_BUFFER : BUFFER;
      }
      return machine.keyboard.isFull() ? UNREAD : HANDLER;
    }
  }

  /** Whether a key takes a guest away from the one loop or HLT that it waits in. */
  static boolean movesOn(Machine machine) {
    Registers place = new Registers(machine.cpu);
    try (Trial trial = new Trial(machine, INSTRUCTIONS)) {
      machine.clock.freezeAt(machine.clock.time());
      machine.keyboard.present(ANY_KEY);
      // A loop has to go round after the handler has returned to it, and once more to show that.
      int returns = 0;
      int visits = 0;
      do {
        trial.takeInterrupt();
        returns += place.matches(machine.cpu) ? 1 : 0;
        visits += machine.cpu.location().equals(place.location()) ? 1 : 0;
      } while (returns < ROUNDS && trial.step(false));
      if (!machine.keyboard.isFull() && machine.keyboard.isRequesting()) {
        // It has read the key by itself, with no interrupt.
        return true;
      }
      // A loop that only has other values in its registers now comes to rest again.
      return returns < ROUNDS
          && !place.matches(machine.cpu)
          && !trial.hasStopped()
          && visits < INSTRUCTIONS / LONGEST_ROUND;
    }
  }

  private static boolean isNoticed(Trial trial, int stack) {
    return trial.seen.scanCodeRead
        || trial.seen.printed
        || trial.seen.eventful
        || !trial.start.journal.isUnchangedBut(at -> isScratch(at, stack));
  }

  /** Whether an address is the BIOS's own, or in the free part of the stack. */
  static boolean isScratch(int address, int stack) {
    return address >= DATA_AREA && address < DATA_AREA_END
        || address < stack && address >= stack - STACK_USE;
  }

  static int stack(Cpu cpu) {
    return cpu.ss.base() + (cpu.get(ESP) & cpu.ss.offsetMask());
  }
}
