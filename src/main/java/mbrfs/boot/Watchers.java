package mbrfs.boot;

import com.github.icedland.iced.x86.Instruction;
import mbrfs.boot.hazard.Inspector;
import mbrfs.pc.Machine;
import mbrfs.x86.Registers;
import mbrfs.x86.Tracer;
import org.jspecify.annotations.Nullable;

/** Single-steps the processor for the hazard checks and the trace, only while either wants it. */
final class Watchers implements Tracer {
  private final Machine machine;
  private final Inspector inspector;
  private final @Nullable Trace trace;
  private @Nullable Registers before;

  Watchers(Machine machine, Inspector inspector, @Nullable Trace trace) {
    this.machine = machine;
    this.inspector = inspector;
    this.trace = trace;
  }

  void update() {
    machine.cpu.executor.setTracer(trace != null || inspector.isActive() ? this : null);
  }

  @Override
  public void before(Instruction instruction) {
    inspector.before(instruction);
    before = trace == null || machine.isInRom() ? null : new Registers(machine.cpu);
    if (trace != null && before != null) {
      trace.begin(instruction, before);
    }
  }

  @Override
  public void after(Instruction instruction) {
    inspector.after(instruction);
    if (trace != null && before != null) {
      trace.end(new Registers(machine.cpu));
    }
  }

  @Override
  public void interrupting() {
    inspector.interrupting();
  }
}
