package mbrfs.x86;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides which blocks get a {@link BulkLoop} or a {@link Region}. Those change nothing but the
 * speed: not a flag, nor the count of instructions at which an interrupt comes.
 */
final class FastPaths {
  /** After how many runs of a block each path is looked for. */
  enum Use {
    OFF(0, 0, 0),
    ON(128, 40_000, 20_000),

    /** On all code that repeats, to test them. */
    EAGER(2, 3, 4);

    private final int runsBeforeBulk;
    private final int runsBeforeRegion;

    /** How often a region is refused memory before it looks for blocks that need more care. */
    final int refusalsBeforeCare;

    Use(int runsBeforeBulk, int runsBeforeRegion, int refusalsBeforeCare) {
      this.refusalsBeforeCare = refusalsBeforeCare;
      this.runsBeforeBulk = runsBeforeBulk;
      this.runsBeforeRegion = runsBeforeRegion;
    }

    static Use chosen() {
      return switch (System.getProperty("mbrfs.fast-paths", "")) {
        case "off" -> OFF;
        case "eager" -> EAGER;
        default -> ON;
      };
    }
  }

  /** A block that runs this many times less than the hottest is left out of its region. */
  private static final int COLD = 500;

  /** After a region has failed, its blocks run so many more times before they get another. */
  private static final int PENALTY = 2_000_000;

  /** After so many a region takes more runs to earn, for code that is rewritten again and again. */
  private static final int FREE_REGIONS = 32;

  /** Regions that run fewer instructions than this at a time are likely pieces of one loop. */
  private static final int SHORT_STAY = 150;

  private static final int FIRST_WINDOW = 200_000;

  /** One crossing in so many is noted. It is prime, so that no cycle of regions hides from it. */
  private static final int SAMPLE = 61;

  Use use = Use.chosen();

  /** The instructions that each path has run. */
  long inBulk;

  long inRegions;

  private final Cpu cpu;

  /** The regions that were left, how often, and when this began. */
  private final Set<Region> left = new HashSet<>();

  private int compiled;
  private long crossings;
  private long windowStart;
  private long window = FIRST_WINDOW;

  FastPaths(Cpu cpu) {
    this.cpu = cpu;
  }

  /** Counts that the ops of a block are about to run. */
  void count(Block block) {
    if (use != Use.OFF && block.region == null) {
      block.lastRun = cpu.instructions;
      int runs = ++block.runs;
      if (runs == use.runsBeforeBulk) {
        block.loop = BulkLoop.at(cpu, block);
      } else if (runs >= use.runsBeforeRegion * (1L + compiled / FREE_REGIONS)) {
        compile(block);
      }
    }
  }

  private void compile(Block block) {
    Region region = RegionFinder.around(cpu, block, use.runsBeforeRegion / COLD);
    if (region == null) {
      block.runs = -PENALTY;
    } else {
      compiled++;
      region.install();
    }
  }

  /** As {@link BulkLoop#skipRounds}, for the loop that starts at a block. */
  boolean skipRounds(Block head, BulkLoop loop, long instructions) {
    long before = cpu.instructions;
    if (loop.isOutdated()) {
      head.loop = BulkLoop.at(cpu, head);
    } else if (loop.skipRounds(instructions)) {
      inBulk += cpu.instructions - before;
      return true;
    }
    return false;
  }

  /** As {@link Region#run}. A region that is of no more use lets its blocks join another. */
  Region.@Nullable Exit run(Region region, Block entry, long instructions) {
    if (use == Use.ON && region.isAwaited(entry)) {
      return null;
    }
    long before = cpu.instructions;
    Region.Exit exit = region.run(entry, instructions);
    inRegions += cpu.instructions - before;
    if (region.isOutdated()) {
      region.dissolve(0);
    } else if (exit != null && exit.isAtEnd()) {
      countCrossing(region);
    }
    if (region.hasFailed()) {
      region.dissolve(-PENALTY);
    }
    return exit;
  }

  /** Pieces are joined by counting their runs anew. Where that does not help, it gets rarer. */
  private void countCrossing(Region region) {
    if (++crossings % SAMPLE == 0) {
      left.add(region);
    }
    if (crossings < window) {
      return;
    }
    if (inRegions - windowStart < crossings * SHORT_STAY) {
      window *= 4;
      for (Region piece : left) {
        piece.dissolve(0);
      }
    }
    left.clear();
    crossings = 0;
    windowStart = inRegions;
  }
}
