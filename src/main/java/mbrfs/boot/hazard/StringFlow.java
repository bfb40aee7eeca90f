package mbrfs.boot.hazard;

import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.ECX;
import static mbrfs.x86.Reg.EDI;
import static mbrfs.x86.Reg.ESI;

import com.github.icedland.iced.x86.Instruction;
import mbrfs.x86.Cpu;
import mbrfs.x86.Flags;
import mbrfs.x86.Reg;
import mbrfs.x86.Seg;
import mbrfs.x86.StringForm;

/** Carries shadows through a string instruction, afterwards, when its count of rounds is known. */
final class StringFlow {
  private final ShadowState state;
  private final Cpu cpu;
  private int source;
  private int destination;
  private int count;

  StringFlow(ShadowState state) {
    this.state = state;
    cpu = state.cpu;
  }

  static Seg sourceSegment(Instruction in) {
    return in.hasSegmentPrefix() ? Seg.decoded(in.getSegmentPrefix()) : Seg.DS;
  }

  void before() {
    source = cpu.get(ESI);
    destination = cpu.get(EDI);
    count = cpu.get(ECX);
  }

  void after(Instruction in) {
    StringForm form = StringForm.of(in);
    int mask = Reg.mask(form.addressSize());
    int rounds = form.repeats() ? count - cpu.get(ECX) & mask : 1;
    int size = form.size();
    int step = cpu.flags.has(Flags.DIRECTION) ? -size : size;
    Reg accumulator = Reg.of(AX.number(), size);
    Seg segment = sourceSegment(in);
    for (int i = 0; i < rounds; i++) {
      Shadow from = load(segment, source + i * step & mask, size);
      int offset = destination + i * step & mask;
      switch (form.kind()) {
        case MOVS -> state.store(cpu.es.base() + offset, size, from);
        case STOS -> state.store(cpu.es.base() + offset, size, state.get(accumulator));
        case INS -> state.store(cpu.es.base() + offset, size, Shadow.DEFINED);
        case LODS -> state.set(accumulator, from);
        case CMPS -> compare(from, load(Seg.ES, offset, size));
        case SCAS -> compare(state.get(accumulator), load(Seg.ES, offset, size));
        case OUTS -> {}
      }
    }
  }

  private Shadow load(Seg segment, int offset, int size) {
    Shadow shadow = state.memory.read(segment.in(cpu).base() + offset, size);
    return state.get(segment).isUndefined() ? shadow.defined() : shadow;
  }

  private void compare(Shadow a, Shadow b) {
    state.setFlags(
        Flags.ARITHMETIC, a.isUndefined() || b.isUndefined() ? Shadow.UNDEFINED : Shadow.DEFINED);
  }
}
