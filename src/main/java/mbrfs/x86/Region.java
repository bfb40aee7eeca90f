package mbrfs.x86;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Blocks that run often, as one method of the JVM. It ends before anything that the rest of the
 * machine could notice, and leaves that to the ops.
 */
final class Region {
  /**
   * A way out of compiled code, after so many instructions of a block.
   *
   * @param isForced whether there is no code to go on with. Otherwise time or memory was refused
   */
  record Exit(Block block, int done, boolean isForced) {
    boolean isAtEnd() {
      return done == block.ops.length;
    }
  }

  /** In the time of an op each. */
  private static final int ENTRY_COST = 6;

  private static final int CREDIT = 200_000;

  /** A page's first write is refused, but comes more seldom than once in so many instructions. */
  private static final int RARE = 200;

  private static final int MOST_MISFITS = 20_000;

  final BlockGroup group;

  private final Cpu cpu;
  private final RegionClass type;
  private final RegionBody body;
  private final Op[] ops;
  private final Exit[] exits;
  private final boolean flat;
  private final boolean downwards;

  /** The blocks whose very first instruction is left to its op. */
  private final boolean[] closed;

  private final int[] refusals;
  private int allRefusals;
  private int misfits;
  private long total;
  private int gain = CREDIT;

  Region(Cpu cpu, List<Block> blocks, RegionClass type, List<Op> ops, List<Exit> exits) {
    this.cpu = cpu;
    this.type = type;
    body = type.newBody();
    this.ops = ops.toArray(new Op[0]);
    this.exits = exits.toArray(new Exit[0]);
    refusals = new int[this.exits.length];
    closed = new boolean[blocks.size()];
    for (Exit exit : exits) {
      closed[blocks.indexOf(exit.block)] |= exit.isForced && exit.done == 0;
    }
    group = new BlockGroup(cpu, blocks);
    flat = OperandCode.isFlat(cpu);
    downwards = cpu.flags.has(Flags.DIRECTION);
  }

  /**
   * Runs from a block, and starts no block once so many instructions have run. Null means that it
   * has done nothing. An exit within a block leaves EIP to whoever runs the rest.
   */
  @Nullable Exit run(Block entry, long instructions) {
    int left = (int) Math.min(instructions, Integer.MAX_VALUE);
    if (left <= entry.ops.length || closed[entry.indexInRegion]) {
      return null;
    }
    if (!group.isInPlace()
        || flat && !OperandCode.isFlat(cpu)
        || downwards != cpu.flags.has(Flags.DIRECTION)) {
      misfits++;
      return null;
    }
    misfits = 0;
    body.load(cpu);
    body.left = left;
    body.rounds = 0;
    body.run(cpu, ops, entry.indexInRegion);
    body.save(cpu);
    Exit exit = exits[body.exit];
    int ran = left - body.left - (exit.block.ops.length - exit.done);
    cpu.instructions += ran;
    cpu.eip = body.eip;
    gain = Math.min(CREDIT, gain + ran - ENTRY_COST);
    total += ran;
    if (!exit.isForced) {
      refusals[body.exit]++;
      if (++allRefusals == cpu.executor.fastPaths.use.refusalsBeforeCare) {
        judgeRefusals();
      }
    }
    return exit;
  }

  private void judgeRefusals() {
    for (int number = 0; number < exits.length; number++) {
      Block block = exits[number].block;
      if (refusals[number] > total / RARE && !block.needsCare) {
        block.needsCare = true;
        dissolve();
      }
    }
    Arrays.fill(refusals, 0);
    allRefusals = 0;
    total = 0;
  }

  /** Whether the block's ops should run this once more, while the JVM compiles the region. */
  boolean isAwaited(Block entry) {
    return type.isAwaited(cpu, body, entry.ops.length);
  }

  /** Whether its code has changed, or the processor has long been in another mode. */
  boolean isOutdated() {
    return misfits > MOST_MISFITS || misfits > 0 && group.isStale();
  }

  /** Whether the ops would lately have been quicker. */
  boolean hasFailed() {
    return gain < 0;
  }

  void install() {
    for (int index = 0; index < group.blocks.size(); index++) {
      group.blocks.get(index).region = this;
      group.blocks.get(index).indexInRegion = index;
    }
  }

  /** Its blocks count their runs anew, from below zero if they are to wait. */
  void dissolve(int runs) {
    for (Block block : group.blocks) {
      if (equals(block.region)) {
        block.runs = runs;
      }
    }
    dissolve();
  }

  private void dissolve() {
    for (Block block : group.blocks) {
      block.region = equals(block.region) ? null : block.region;
    }
  }
}
