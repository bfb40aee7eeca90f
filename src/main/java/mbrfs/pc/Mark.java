package mbrfs.pc;

import java.util.function.IntPredicate;
import mbrfs.x86.Cpu;
import mbrfs.x86.Journal;
import mbrfs.x86.Registers;
import mbrfs.x86.Snapshot;

/** The whole machine at one moment: processor, devices and memory. */
final class Mark implements AutoCloseable {
  final Journal journal;
  private final Cpu cpu;
  private final Registers registers;
  private final Snapshot snapshot;

  Mark(Machine machine) {
    cpu = machine.cpu;
    registers = new Registers(cpu);
    snapshot = machine.snapshot();
    journal = machine.memory.openJournal();
  }

  /** Whether the machine is in that state again, but for some bytes of memory. */
  boolean hasComeRound(IntPredicate exempt) {
    return registers.matches(cpu) && journal.isUnchangedBut(exempt) && snapshot.matches();
  }

  void restore() {
    journal.undo();
    snapshot.restore();
  }

  @Override
  public void close() {
    journal.close();
  }
}
