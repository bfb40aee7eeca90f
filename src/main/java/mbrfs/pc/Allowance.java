package mbrfs.pc;

import mbrfs.x86.Cpu;
import mbrfs.x86.Flags;

/** What a machine may still spend, of its {@link Budget} and of any shorter span that was set. */
final class Allowance {
  private static final long LEAST_SURCHARGE_ALLOWED = 20_000_000;

  private final Machine machine;
  private long bytesLoaded;
  private long lastInstruction = Long.MAX_VALUE;
  private long lastMoment = Clock.NEVER;

  Allowance(Machine machine) {
    this.machine = machine;
  }

  void loaded(int bytes) {
    bytesLoaded += bytes;
  }

  void endAfter(long instructions, long duration) {
    lastInstruction = machine.cpu.instructions() + instructions;
    lastMoment = machine.clock.time() + duration;
  }

  /** The time that typing takes is not the guest's. */
  void extend(long duration) {
    lastMoment = lastMoment == Clock.NEVER ? lastMoment : lastMoment + duration;
  }

  void lift() {
    lastInstruction = Long.MAX_VALUE;
    lastMoment = Clock.NEVER;
  }

  /** Ends the run if nothing is left. */
  void check(Budget budget) {
    Cpu cpu = machine.cpu;
    long allowed = budget.after(bytesLoaded);
    long last = Math.min(lastInstruction, allowed);
    cpu.setBudget(last);
    boolean ranOut = cpu.instructions() >= last || machine.clock.time() >= lastMoment;
    boolean hasEnded = cpu.isHalted() && !cpu.flags.has(Flags.INTERRUPT);
    if (hasEnded || !ranOut && cpu.surcharge() < Math.max(allowed, LEAST_SURCHARGE_ALLOWED)) {
      return;
    }
    if (machine.standstill.hasOnlyPolled()) {
      throw machine.standstill.waitingForKey();
    }
    String spentOn = ranOut ? "" : " on BIOS calls, faults and rewritten code";
    throw new Stop(
        Stop.Kind.LIMIT,
        "The budget ran out"
            + spentOn
            + " at "
            + machine.position()
            + "; max-instructions raises it.");
  }
}
