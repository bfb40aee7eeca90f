package mbrfs.x86;

import static mbrfs.x86.Reg.DX;

import com.github.icedland.iced.x86.Instruction;
import org.jspecify.annotations.Nullable;

/** A string instruction, which copies and fills many elements at once where it can. */
record StringOp(StringForm form, Segment source, boolean whileZero, int start) {
  /** After so many rounds the instruction starts anew, so that interrupts get their turn. */
  private static final int MAX_ROUNDS = 1 << 16;

  private static final int WORTH_BULK = 8;

  static @Nullable Op of(Decoded in) {
    Instruction instruction = in.instruction();
    if (!instruction.isStringInstruction()) {
      return null;
    }
    StringOp op =
        new StringOp(
            StringForm.of(instruction),
            in.stringSource(),
            instruction.getRepePrefix(),
            instruction.getIP32());
    return op.form.repeats() ? op::repeat : op::once;
  }

  static boolean endsBlock(Instruction instruction) {
    StringForm form = StringForm.of(instruction);
    return form.repeats()
        || form.kind() == StringForm.Kind.INS
        || form.kind() == StringForm.Kind.OUTS;
  }

  private void repeat(Cpu cpu) {
    long count = Integer.toUnsignedLong(pointer(cpu, Cpu.COUNTER));
    int rounds = (int) Math.min(Math.min(count, MAX_ROUNDS) - 1, cpu.budget - cpu.instructions) + 1;
    int flags = form.kind().compares() ? cpu.flags.get() : 0;
    int done = 0;
    boolean ended = false;
    try {
      while (done < rounds && !ended) {
        int step = next(cpu, rounds - done);
        advance(cpu, Cpu.COUNTER, -step);
        done += step;
        ended = form.kind().compares() && cpu.flags.zero() != whileZero;
      }
    } catch (Fault fault) {
      // The rounds that are done stay done, but for their flags.
      cpu.flags.set(form.kind().compares() ? Flags.ARITHMETIC : 0, flags);
      cpu.instructions += done;
      throw fault;
    }
    cpu.instructions += Math.max(0, done - 1);
    if (!ended && done < count) {
      cpu.eip = start;
    }
  }

  /** Does one round or more, and says how many. */
  private int next(Cpu cpu, int left) {
    boolean copies = form.kind() == StringForm.Kind.MOVS;
    if (left >= WORTH_BULK && (copies || form.kind() == StringForm.Kind.STOS)) {
      int rounds = cpu.usesMmu ? Math.min(left, roundsWithinPages(cpu, copies)) : left;
      boolean upwards = !cpu.flags.has(Flags.DIRECTION);
      if (upwards && rounds >= WORTH_BULK && inBulk(cpu, rounds * form.size(), copies)) {
        return rounds;
      }
      rounds = cpu.executor.takesFastPaths() ? sweep(cpu, left, copies) : 0;
      if (rounds > 0) {
        return rounds;
      }
    }
    once(cpu);
    return 1;
  }

  /** Does rounds within a page, also downwards or on their own output, and says how many. */
  private int sweep(Cpu cpu, int left, boolean copies) {
    int step = cpu.flags.has(Flags.DIRECTION) ? -form.size() : form.size();
    int mask = Reg.mask(form.addressSize());
    Sweep to = new Sweep(cpu.es, pointer(cpu, Cpu.DESTINATION), mask, step);
    Sweep from = copies ? new Sweep(source, pointer(cpu, Cpu.SOURCE), mask, step) : to;
    int rounds = Math.min(left, Math.min(to.room(), from.room()));
    boolean isDone =
        rounds >= WORTH_BULK
            && (copies
                ? to.copyFrom(from, cpu.plain, rounds, rounds)
                : to.fill(cpu.registers[Cpu.ACCUMULATOR], cpu.plain, rounds, rounds));
    advancePointers(cpu, isDone ? rounds * step : 0);
    return isDone ? rounds : 0;
  }

  private int roundsWithinPages(Cpu cpu, boolean copies) {
    int room = Mmu.room(cpu.es.base() + pointer(cpu, Cpu.DESTINATION));
    int sourceRoom = copies ? Mmu.room(source.base() + pointer(cpu, Cpu.SOURCE)) : room;
    return cpu.control.checksAlignment() ? 1 : Math.min(room, sourceRoom) / form.size();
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
      case INS -> {
        Privilege.requirePort(cpu, cpu.get(DX), size);
        // What a port has given cannot be asked for again.
        cpu.checkWrite(cpu.es, to, size);
        cpu.write(cpu.es, to, size, cpu.ports.in(cpu.get(DX), size));
      }
      case OUTS -> {
        Privilege.requirePort(cpu, cpu.get(DX), size);
        cpu.ports.out(cpu.get(DX), size, cpu.read(source, from, size));
      }
    }
    advancePointers(cpu, cpu.flags.has(Flags.DIRECTION) ? -size : size);
  }

  private void compare(Cpu cpu, int value, int offset) {
    cpu.flags.subtract(value, cpu.read(cpu.es, offset, form.size()), 0, 32 - 8 * form.size());
  }

  /**
   * Does many rounds at once, where nothing wraps or feeds on its own output. If it faults, so
   * would the first of them.
   */
  private boolean inBulk(Cpu cpu, int length, boolean copies) {
    int to = pointer(cpu, Cpu.DESTINATION);
    int from = pointer(cpu, Cpu.SOURCE);
    if (!isPlain(cpu.es, to, length) || copies && !isPlain(source, from, length)) {
      return false;
    }
    int origin = copies ? cpu.mmu.translate(source.readAddress(from, length), cpu.access()) : 0;
    int target = cpu.mmu.translate(cpu.es.writeAddress(to, length), cpu.access() | Access.WRITE);
    if (!copies) {
      cpu.mmu.writing(cpu.es.base() + to, target, length);
      fill(cpu, target, length);
    } else if (Integer.compareUnsigned(target - origin, length) >= 0) {
      cpu.mmu.reading(source.base() + from, origin, length);
      cpu.mmu.writing(cpu.es.base() + to, target, length);
      cpu.memory.copy(origin, target, length);
    } else {
      return false;
    }
    advancePointers(cpu, length);
    return true;
  }

  private void fill(Cpu cpu, int address, int length) {
    byte[] bytes = new byte[length];
    LittleEndian.repeat(bytes, 0, length, form.size(), cpu.registers[Cpu.ACCUMULATOR]);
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
