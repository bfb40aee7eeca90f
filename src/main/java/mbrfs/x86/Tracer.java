package mbrfs.x86;

import com.github.icedland.iced.x86.Instruction;

/** Watches the processor one instruction at a time. */
public interface Tracer {
  void before(Instruction instruction);

  /** Not called for an instruction that faults. */
  void after(Instruction instruction);

  /** A device or an exception is about to push an interrupt frame. */
  void interrupting();
}
