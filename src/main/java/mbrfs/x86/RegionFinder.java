package mbrfs.x86;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Chooses the blocks of a region: those that run most, of all that a hot block leads to. */
final class RegionFinder {
  private static final int MOST_INSTRUCTIONS = 450;

  /** The JVM compiles no longer method, unless the launcher has told it to. */
  private static final int MOST_BYTES = Boolean.getBoolean("mbrfs.huge-methods") ? 28_000 : 8000;

  /** A block that has not run for so many instructions belongs to earlier work. */
  private static final int RECENT = 4_000_000;

  private final Cpu cpu;
  private final int leastRuns;
  private final List<Block> chosen = new ArrayList<>();
  private final Set<Block> seen = new HashSet<>();
  private final List<Block> candidates = new ArrayList<>();

  private RegionFinder(Cpu cpu, int leastRuns) {
    this.cpu = cpu;
    this.leastRuns = leastRuns;
  }

  /** Leaves out blocks that have run less often than {@code leastRuns}. */
  static @Nullable Region around(Cpu cpu, Block hot, int leastRuns) {
    RegionFinder finder = new RegionFinder(cpu, leastRuns);
    finder.consider(hot.start);
    finder.gather();
    return finder.chosen.isEmpty() || PageCode.UNSAFE == null ? null : finder.compile();
  }

  private void gather() {
    int length = 0;
    while (!candidates.isEmpty()) {
      Block best = candidates.get(0);
      for (Block candidate : candidates) {
        best = candidate.runs > best.runs ? candidate : best;
      }
      candidates.remove(best);
      length += best.ops.length;
      if (length > MOST_INSTRUCTIONS) {
        return;
      }
      chosen.add(best);
      for (int offset : best.successors()) {
        consider(offset);
      }
    }
  }

  private void consider(int offset) {
    Block block = BlockGroup.at(cpu, offset);
    if (block != null
        && block.region == null
        && block.runs >= leastRuns
        && cpu.instructions - block.lastRun < RECENT
        && seen.add(block)) {
      candidates.add(block);
    }
  }

  private Region compile() {
    for (int count = chosen.size(); ; count = count * 7 / 8) {
      List<Block> blocks = new ArrayList<>(chosen.subList(0, Math.max(count, 1)));
      blocks.sort(Comparator.comparingInt(block -> block.start));
      Windows windows = new Windows();
      RegionCode code = new RegionCode(cpu, blocks, windows);
      int size = code.write();
      if (windows.startServing()) {
        code = new RegionCode(cpu, blocks, windows);
        size = code.write();
      }
      if (size <= MOST_BYTES || count <= 1) {
        return code.region();
      }
    }
  }
}
