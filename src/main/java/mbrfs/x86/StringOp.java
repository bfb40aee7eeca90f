package mbrfs.x86;

import static mbrfs.x86.Reg.DX;

import com.github.icedland.iced.x86.Instruction;
import org.jspecify.annotations.Nullable;

/** A string instruction, with a fast path for copying and filling upwards. */
record StringOp(StringForm form, Segment source, boolean whileZero, int start) {
  /** After so many rounds the instruction starts anew, so that interrupts get their turn. */
  private static final int MAX_ROUNDS = 1 << 16;

  private static final int WORTH_BULK = 8;

  static @Nullable Op of(Decoded in) {
    Instruction instruction = in.instruction();
    if (!instruction.isStringInstruction()) {
      return null;
    }
    Segment source =
        instruction.hasSegmentPrefix()
            ? Seg.decoded(instruction.getSegmentPrefix()).in(in.cpu())
            : in.cpu().ds;
    StringOp op =
        new StringOp(
            StringForm.of(instruction), source, instruction.getRepePrefix(), instruction.getIP32());
    if (op.form.repeats()) {
      return op::repeat;
    }
    return op.form.kind() == StringForm.Kind.MOVS ? op::move : op::once;
  }

  static boolean endsBlock(Instruction instruction) {
    StringForm form = StringForm.of(instruction);
    return form.repeats()
        || form.kind() == StringForm.Kind.INS
        || form.kind() == StringForm.Kind.OUTS;
  }

  /** As {@link #once}, but small enough for a compiled loop: GRUB copies files with it. */
  private void move(Cpu cpu) {
    int size = form.size();
    cpu.write(
        cpu.es,
        pointer(cpu, Cpu.DESTINATION),
        size,
        cpu.read(source, pointer(cpu, Cpu.SOURCE), size));
    int step = cpu.flags.has(Flags.DIRECTION) ? -size : size;
    advance(cpu, Cpu.SOURCE, step);
    advance(cpu, Cpu.DESTINATION, step);
  }

  private void repeat(Cpu cpu) {
    long count = Integer.toUnsignedLong(pointer(cpu, Cpu.COUNTER));
    int rounds = (int) Math.min(Math.min(count, MAX_ROUNDS) - 1, cpu.budget - cpu.instructions) + 1;
    int done = 0;
    boolean ended = false;
    if (rounds >= WORTH_BULK && inBulk(cpu, rounds)) {
      done = rounds;
      advance(cpu, Cpu.COUNTER, -rounds);
    }
    for (; done < rounds && !ended; done++) {
      once(cpu);
      advance(cpu, Cpu.COUNTER, -1);
      ended = form.kind().compares() && cpu.flags.zero() != whileZero;
    }
    cpu.instructions += Math.max(0, done - 1);
    if (!ended && done < count) {
      cpu.eip = start;
    }
  }

  private void once(Cpu cpu) {
    int size = form.size();
    int from = pointer(cpu, Cpu.SOURCE);
    int to = pointer(cpu, Cpu.DESTINATION);
    int accumulator = cpu.registers[Cpu.ACCUMULATOR];
    switch (form.kind()) {
      case MOVS -> cpu.write(cpu.es, to, size, cpu.read(source, from, size));
      case STOS -> cpu.write(cpu.es, to, size, accumulator);
      case LODS -> cpu.setLow(Cpu.ACCUMULATOR, Reg.mask(size), cpu.read(source, from, size));
      case CMPS -> compare(cpu, cpu.read(source, from, size), to);
      case SCAS -> compare(cpu, accumulator, to);
      case INS -> cpu.write(cpu.es, to, size, cpu.ports.in(cpu.get(DX), size));
      case OUTS -> cpu.ports.out(cpu.get(DX), size, cpu.read(source, from, size));
    }
    advancePointers(cpu, cpu.flags.has(Flags.DIRECTION) ? -size : size);
  }

  private void compare(Cpu cpu, int value, int offset) {
    cpu.flags.subtract(value, cpu.read(cpu.es, offset, form.size()), 0, 32 - 8 * form.size());
  }

  /** Does all the rounds at once, where nothing wraps, faults or feeds on its own output. */
  private boolean inBulk(Cpu cpu, int rounds) {
    int length = rounds * form.size();
    if (cpu.flags.has(Flags.DIRECTION) || !isPlain(cpu.es, pointer(cpu, Cpu.DESTINATION), length)) {
      return false;
    }
    int to = pointer(cpu, Cpu.DESTINATION);
    int from = source.base() + pointer(cpu, Cpu.SOURCE);
    if (form.kind() == StringForm.Kind.STOS) {
      fill(cpu, cpu.es.writeAddress(to, length), length);
    } else if (form.kind() == StringForm.Kind.MOVS
        && isPlain(source, pointer(cpu, Cpu.SOURCE), length)
        && Integer.compareUnsigned(cpu.es.base() + to - from, length) >= 0) {
      cpu.memory.copy(from, cpu.es.writeAddress(to, length), length);
    } else {
      return false;
    }
    advancePointers(cpu, length);
    return true;
  }

  private void fill(Cpu cpu, int address, int length) {
    byte[] bytes = new byte[length];
    LittleEndian.put(bytes, 0, form.size(), cpu.registers[Cpu.ACCUMULATOR]);
    for (int done = form.size(); done < length; done *= 2) {
      System.arraycopy(bytes, 0, bytes, done, Math.min(done, length - done));
    }
    cpu.memory.load(address, bytes);
  }

  private boolean isPlain(Segment segment, int offset, int length) {
    return segment.contains(offset, length)
        && (form.addressSize() == 4 || offset + length <= 0x1_0000);
  }

  private void advancePointers(Cpu cpu, int distance) {
    if (form.kind().usesSource()) {
      advance(cpu, Cpu.SOURCE, distance);
    }
    if (form.kind().usesDestination()) {
      advance(cpu, Cpu.DESTINATION, distance);
    }
  }

  private int pointer(Cpu cpu, int register) {
    return cpu.registers[register] & Reg.mask(form.addressSize());
  }

  private void advance(Cpu cpu, int register, int distance) {
    cpu.setLow(register, Reg.mask(form.addressSize()), cpu.registers[register] + distance);
  }
}
