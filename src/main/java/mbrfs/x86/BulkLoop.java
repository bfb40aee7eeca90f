package mbrfs.x86;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A loop that copies or fills, of which many rounds are done at once. The last of them is run as
 * usual, which leaves the flags and the scratch registers as they would have been.
 */
final class BulkLoop {
  private static final int MOST_BLOCKS = 4;
  private static final int WORTH_BULK = 6;
  private static final int FILLS = -1;

  /** After so many refusals in a row, as a screen gives them, few attempts are made. */
  private static final int PATIENCE = 8;

  /** In the order of a round. */
  final BlockGroup group;

  private final Cpu cpu;
  private final Round round;
  private final Round.Place store;
  private final int step;
  private final boolean downwards;

  /** The load that is copied. All others read the same place in each round. */
  private final int copied;

  private final int[] values = new int[Linear.VARIABLES];
  private final int[] loadedFrom = new int[Linear.VARIABLES];
  private final Flags flags = new Flags();
  private int refusals;

  private BulkLoop(Cpu cpu, List<Block> path, Round round) {
    this.cpu = cpu;
    this.round = round;
    group = new BlockGroup(cpu, path);
    store = Objects.requireNonNull(round.store);
    step = stepOf(store);
    downwards = cpu.flags.has(Flags.DIRECTION);
    int moving = FILLS;
    for (int load = 0; load < round.loads.size(); load++) {
      moving = stepOf(round.loads.get(load)) != 0 ? load : moving;
    }
    copied = moving;
  }

  /** The loop whose lowest block this is, if it copies or fills. */
  static @Nullable BulkLoop at(Cpu cpu, Block head) {
    return head.equals(BlockGroup.at(cpu, head.start)) ? close(cpu, List.of(head)) : null;
  }

  private static @Nullable BulkLoop close(Cpu cpu, List<Block> path) {
    Block head = path.get(0);
    for (int offset : path.get(path.size() - 1).successors()) {
      Block next = BlockGroup.at(cpu, offset);
      BulkLoop loop = null;
      if (head.equals(next)) {
        Round round = Round.of(cpu, path);
        loop = round == null ? null : new BulkLoop(cpu, path, round);
      } else if (next != null && next.start > head.start && path.size() < MOST_BLOCKS) {
        List<Block> longer = new ArrayList<>(path);
        longer.add(next);
        loop = close(cpu, longer);
      }
      if (loop != null && loop.copiesOrFills()) {
        return loop;
      }
    }
    return null;
  }

  private int stepOf(Round.Place place) {
    int change = place.offset().changeFor(round.steps);
    return place.mask() == -1 ? change : (short) change;
  }

  private boolean copiesOrFills() {
    if (Math.abs(step) != store.size()) {
      return false;
    }
    if (copied == FILLS) {
      return (round.stored.changeFor(round.steps) & Reg.mask(store.size())) == 0;
    }
    int element = Reg.COUNT + copied;
    boolean isMere =
        round.stored.follows(element)
            && round.stored.constant() == 0
            && !store.offset().uses(element);
    for (int load = 0; load < round.loads.size(); load++) {
      Round.Place place = round.loads.get(load);
      isMere &= !place.offset().uses(element) && stepOf(place) == (load == copied ? step : 0);
    }
    for (Round.Test test : round.tests) {
      isMere &= !test.a().uses(element) && !test.b().uses(element);
    }
    return isMere && round.loads.get(copied).size() == store.size();
  }

  /**
   * Does the rounds that fit into a page and into so many instructions, but for the last, which the
   * caller has to run. False means that it has done nothing.
   */
  boolean skipRounds(long instructions) {
    if (refusals > PATIENCE && refusals % (4 * PATIENCE) != 0) {
      return refused();
    }
    System.arraycopy(cpu.registers, 0, values, 0, Reg.COUNT);
    if (!fits() || !loadConstants()) {
      return refused();
    }
    Sweep to = sweep(store);
    Sweep from = copied == FILLS ? to : sweep(round.loads.get(copied));
    int rounds = (int) Math.min(instructions / group.length, Math.min(to.room(), from.room()));
    for (Round.Test test : round.tests) {
      rounds = Math.min(rounds, roundsPassing(test));
    }
    if (rounds < WORTH_BULK) {
      refusals = 0;
      return false;
    }
    if (overwritesConstant(to, rounds) || !move(from, to, rounds)) {
      return refused();
    }
    for (int register = 0; register < Reg.COUNT; register++) {
      int value = values[register] + (rounds - 1) * round.steps[register];
      cpu.setLow(register, round.masks[register], value);
    }
    refusals = 0;
    cpu.instructions += (long) (rounds - 1) * group.length;
    return true;
  }

  private boolean fits() {
    return downwards == cpu.flags.has(Flags.DIRECTION) && group.isInPlace();
  }

  /** Whether its code, the direction or the processor's mode has changed, and stayed so. */
  boolean isOutdated() {
    return refusals >= PATIENCE && !fits();
  }

  private boolean refused() {
    refusals++;
    return false;
  }

  private boolean move(Sweep from, Sweep to, int rounds) {
    return copied == FILLS
        ? to.fill(round.stored.valueFor(values), cpu.plain, rounds - 1, rounds)
        : to.copyFrom(from, cpu.plain, rounds - 1, rounds);
  }

  private Sweep sweep(Round.Place place) {
    return new Sweep(place.segment(), offsetOf(place), place.mask(), step);
  }

  private int offsetOf(Round.Place place) {
    return place.offset().valueFor(values) & place.mask();
  }

  private boolean loadConstants() {
    for (int load = 0; load < round.loads.size(); load++) {
      Round.Place place = round.loads.get(load);
      if (load != copied) {
        int physical = cpu.plain.locate(place.segment(), offsetOf(place), place.size(), false);
        byte[] page = cpu.plain.source(physical, place.size());
        if (page == null) {
          return false;
        }
        loadedFrom[load] = physical;
        values[Reg.COUNT + load] = LittleEndian.get(page, physical & Page.MASK, place.size());
      }
    }
    return true;
  }

  private boolean overwritesConstant(Sweep to, int rounds) {
    int start = to.locate(cpu.plain, rounds, true);
    for (int load = 0; load < round.loads.size(); load++) {
      long distance = (long) loadedFrom[load] - start;
      if (load != copied
          && distance > -round.loads.get(load).size()
          && distance < (long) rounds * store.size()) {
        return true;
      }
    }
    return false;
  }

  /**
   * A condition follows from the signs of the operands and of the result, and from whether that is
   * zero. It holds at least until one of those changes.
   */
  private int roundsPassing(Round.Test test) {
    int pad = 32 - 8 * test.size();
    int a = test.a().valueFor(values) << pad;
    int b = test.b().valueFor(values) << pad;
    int stepA = test.a().changeFor(round.steps) << pad;
    int stepB = test.b().changeFor(round.steps) << pad;
    int result = test.subtracts() ? flags.subtract(a, b, 0, 0) : flags.add(a, b, 0, 0);
    if (!flags.holds(test.condition())) {
      return 0;
    }
    int stepOfResult = test.subtracts() ? stepA - stepB : stepA + stepB;
    int rounds = Math.min(roundsOnSide(a, stepA, 0), roundsOnSide(b, stepB, 0));
    boolean leavesZero = result == 0 && stepOfResult != 0;
    return Math.min(rounds, leavesZero ? 1 : roundsOnSide(result, stepOfResult, 1));
  }

  /** For how many rounds a value stays negative, or stays from {@code least} up. */
  private static int roundsOnSide(int value, int change, int least) {
    long low = value < 0 ? Integer.MIN_VALUE : least;
    long high = value < 0 ? -1 : Integer.MAX_VALUE;
    long more = change == 0 ? Page.SIZE : ((change > 0 ? high : low) - value) / change;
    return (int) Math.min(more, Page.SIZE) + 1;
  }
}
