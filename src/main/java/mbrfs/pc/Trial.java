package mbrfs.pc;

import mbrfs.x86.Cpu;
import mbrfs.x86.Unsupported;

/**
 * Runs the guest ahead to see what it would do, and takes all of that back when it is closed.
 * Neither the guest nor the report can tell that it took place.
 */
final class Trial implements AutoCloseable {
  /** Ends a trial that is about to do what cannot be taken back. */
  static final class Abandoned extends RuntimeException {
    Abandoned() {
      super(null, null, false, false);
    }
  }

  private static final int SURCHARGE = 200;

  final Sightings seen = new Sightings();
  final Mark start;
  private final Machine machine;
  private final Cpu cpu;
  private final Sightings outside;
  private final long first;
  private final long end;
  private boolean stopped;

  Trial(Machine machine, long instructions) {
    this.machine = machine;
    cpu = machine.cpu;
    start = new Mark(machine);
    outside = machine.seen;
    first = cpu.instructions();
    end = first + instructions;
    machine.seen = seen;
    machine.inTrial = true;
    cpu.executor.beginTrial();
    cpu.setBudget(end);
    cpu.charge(SURCHARGE);
  }

  /** Runs a block, or one instruction of it. False means that the trial can go no further. */
  boolean step(boolean single) {
    if (stopped || seen.eventful || cpu.isHalted() || cpu.instructions() >= end) {
      return false;
    }
    try {
      cpu.executor.runOnce(single);
    } catch (Abandoned | Stop | Unsupported e) {
      stopped = !seen.eventful;
    }
    return !stopped && !seen.eventful;
  }

  void takeInterrupt() {
    try {
      machine.takeInterrupt();
    } catch (Abandoned | Stop | Unsupported e) {
      stopped = !seen.eventful;
    }
  }

  /** Whether the run would have ended here. */
  boolean hasStopped() {
    return stopped;
  }

  long instructions() {
    return cpu.instructions() - first;
  }

  /** The linear address of the next instruction. */
  int address() {
    return cpu.cs.base() + cpu.eip();
  }

  @Override
  public void close() {
    start.restore();
    machine.seen = outside;
    machine.inTrial = false;
  }
}
