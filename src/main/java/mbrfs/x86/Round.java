package mbrfs.x86;

import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.RflagsBits;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one round of a loop does, as sums of the registers that it starts with. It is worked out
 * from the instructions' effects, so any order, choice of registers or way to count will do.
 */
final class Round {
  /** A load or a store. */
  record Place(Segment segment, Linear offset, int mask, int size) {}

  /**
   * A branch that stays in the loop while a condition holds for the flags of a sum or difference.
   */
  record Test(Linear a, Linear b, boolean subtracts, int size, int condition) {
    Test on(int wanted) {
      return new Test(a, b, subtracts, size, wanted);
    }
  }

  /** The n-th gives the n-th variable after the registers. */
  final List<Place> loads = new ArrayList<>();

  final List<Test> tests = new ArrayList<>();
  @Nullable Place store;
  Linear stored = Linear.of(0);

  /** By how much each variable grows in a round, and the bits of a register that take part. */
  final int[] steps = new int[Linear.VARIABLES];

  final int[] masks = new int[Reg.COUNT];

  private final Cpu cpu;
  private final Linear[] values = new Linear[Reg.COUNT];

  /** For each register, in bytes: its latest write, its widest, and the widest read before any. */
  private final int[] known = new int[Reg.COUNT];

  private final int[] written = new int[Reg.COUNT];
  private final int[] taken = new int[Reg.COUNT];
  private @Nullable Test flags;
  private boolean knowsCarry;
  private boolean linear = true;

  private Round(Cpu cpu) {
    this.cpu = cpu;
    for (int register = 0; register < Reg.COUNT; register++) {
      values[register] = Linear.variable(register);
    }
  }

  /** Null if the blocks, taken in turn, do more than count, compare, load and store once. */
  static @Nullable Round of(Cpu cpu, List<Block> path) {
    Round round = new Round(cpu);
    for (int i = 0; i < path.size(); i++) {
      for (Instruction instruction : path.get(i).instructions) {
        round.follow(new Decoded(instruction, cpu), path.get((i + 1) % path.size()).start);
      }
    }
    round.findSteps();
    return round.linear && round.store != null ? round : null;
  }

  /** A register that is written before it is read needs no step: the next round sets it anew. */
  private void findSteps() {
    for (int register = 0; register < Reg.COUNT; register++) {
      if (written[register] > 0 && taken[register] > 0) {
        linear &=
            values[register].follows(register)
                && known[register] == written[register]
                && taken[register] <= known[register];
        steps[register] = values[register].constant();
        masks[register] = Reg.mask(known[register]);
      }
    }
  }

  private void follow(Decoded in, int next) {
    Instruction instruction = in.instruction();
    if (!linear || !in.hasPlainOperands()) {
      linear = false;
    } else if (instruction.isStringInstruction()) {
      followString(in);
    } else if (instruction.getFlowControl() == FlowControl.NEXT) {
      followData(in);
    } else if (!instruction.isJmpShortOrNear()) {
      followBranch(in, in.target() == next);
    }
  }

  private void followData(Decoded in) {
    switch (in.mnemonic()) {
      case Mnemonic.MOV -> set(in.first(), get(in.second()));
      case Mnemonic.MOVZX -> {
        linear &= in.second().isMemory();
        set(in.first(), get(in.second()));
      }
      case Mnemonic.LEA -> {
        linear &= Reg.mask(in.first().size()) == (Reg.mask(in.first().size()) & in.second().mask());
        set(in.first(), offset(in.second()));
      }
      case Mnemonic.ADD -> set(in.first(), combine(in.first(), get(in.second()), false, true));
      case Mnemonic.SUB -> set(in.first(), combine(in.first(), get(in.second()), true, true));
      case Mnemonic.INC -> set(in.first(), combine(in.first(), Linear.of(1), false, false));
      case Mnemonic.DEC -> set(in.first(), combine(in.first(), Linear.of(1), true, false));
      case Mnemonic.CMP -> combine(in.first(), get(in.second()), true, true);
      case Mnemonic.TEST, Mnemonic.OR, Mnemonic.AND -> {
        linear &= !in.first().isMemory() && in.first().isSameRegister(in.second());
        combine(in.first(), Linear.of(0), true, true);
      }
      default -> linear &= in.mnemonic() == Mnemonic.NOP;
    }
  }

  private Linear combine(Operand first, Linear b, boolean subtracts, boolean setsCarry) {
    Linear a = get(first);
    flags = new Test(a, b, subtracts, first.size(), 0);
    knowsCarry = setsCarry;
    return a.plus(subtracts ? -1 : 1, b);
  }

  private void followString(Decoded in) {
    StringForm form = StringForm.of(in.instruction());
    Operand accumulator = Operand.of(Reg.of(Cpu.ACCUMULATOR, form.size()), cpu);
    linear &= !form.repeats();
    switch (form.kind()) {
      case MOVS -> {
        Linear value = load(advance(in.stringSource(), Cpu.SOURCE, form));
        store(advance(cpu.es, Cpu.DESTINATION, form), value);
      }
      case LODS -> set(accumulator, load(advance(in.stringSource(), Cpu.SOURCE, form)));
      case STOS -> store(advance(cpu.es, Cpu.DESTINATION, form), get(accumulator));
      default -> linear = false;
    }
  }

  private Place advance(Segment segment, int register, StringForm form) {
    Linear offset = read(register, form.addressSize());
    int step = cpu.flags.has(Flags.DIRECTION) ? -form.size() : form.size();
    write(register, form.addressSize(), offset.plus(step));
    return new Place(segment, offset, Reg.mask(form.addressSize()), form.size());
  }

  private void followBranch(Decoded in, boolean jumps) {
    int negation = jumps ? 0 : 1;
    if (in.mnemonic() == Mnemonic.LOOP || in.instruction().isJcxShort()) {
      boolean counts = in.mnemonic() == Mnemonic.LOOP;
      int size = in.counterSize();
      Linear count = read(Cpu.COUNTER, size);
      int condition = counts ? Flags.IF_ZERO ^ 1 : Flags.IF_ZERO;
      tests.add(new Test(count, Linear.of(counts ? 1 : 0), true, size, condition ^ negation));
      if (counts) {
        write(Cpu.COUNTER, size, count.plus(-1));
      }
    } else if (in.instruction().isJccShortOrNear() && flags != null) {
      int reads = in.instruction().getRflagsRead();
      linear &= (reads & RflagsBits.PF) == 0 && (knowsCarry || (reads & RflagsBits.CF) == 0);
      tests.add(flags.on(in.condition() ^ negation));
    } else {
      linear = false;
    }
  }

  private Linear get(Operand operand) {
    if (operand.isMemory()) {
      return load(place(operand));
    }
    linear &= operand.shift() == 0;
    return read(operand.register(), operand.size()).plus(operand.value());
  }

  private void set(Operand operand, Linear value) {
    if (operand.isMemory()) {
      store(place(operand), value);
    } else {
      linear &= operand.shift() == 0;
      write(operand.register(), operand.size(), value);
    }
  }

  private Place place(Operand operand) {
    return new Place(operand.segment(), offset(operand), operand.mask(), operand.size());
  }

  private Linear offset(Operand operand) {
    int size = operand.mask() == -1 ? 4 : 2;
    return read(operand.register(), size)
        .plus(1 << operand.shift(), read(operand.index(), size))
        .plus(operand.value());
  }

  private Linear read(int register, int size) {
    if (register == Cpu.NONE) {
      return Linear.of(0);
    }
    if (known[register] == 0) {
      taken[register] = Math.max(taken[register], size);
    } else {
      linear &= size <= known[register];
    }
    return values[register];
  }

  private void write(int register, int size, Linear value) {
    values[register] = value;
    known[register] = size;
    written[register] = Math.max(written[register], size);
  }

  private Linear load(Place place) {
    if (Reg.COUNT + loads.size() == Linear.VARIABLES) {
      linear = false;
      return Linear.of(0);
    }
    loads.add(place);
    return Linear.variable(Reg.COUNT + loads.size() - 1);
  }

  private void store(Place place, Linear value) {
    linear &= store == null;
    store = place;
    stored = value;
  }
}
