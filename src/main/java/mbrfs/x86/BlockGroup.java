package mbrfs.x86;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Blocks of one code segment, among which a fast path goes without looking at each. It checks once
 * that each is what the processor would find at its place.
 */
final class BlockGroup {
  final List<Block> blocks;

  /** The instructions in them all. */
  final int length;

  private final Cpu cpu;
  private final int base;
  private final int stackMask;
  private final boolean a20;
  private final boolean paging;
  private final boolean virtual;
  private final Block lowest;
  private final Block highest;

  /** One block for each page. */
  private final Block[] samples;

  private long removalsSeen;
  private boolean stale;

  /** For blocks that {@link #at} has just given. */
  BlockGroup(Cpu cpu, List<Block> blocks) {
    this.cpu = cpu;
    this.blocks = blocks;
    base = cpu.cs.base();
    stackMask = cpu.ss.offsetMask();
    a20 = cpu.memory.isA20Enabled();
    paging = cpu.isPaging();
    virtual = cpu.isVirtual();
    removalsSeen = cpu.memory.code().removals();
    Map<Integer, Block> pages = new HashMap<>();
    Block low = blocks.get(0);
    Block high = low;
    int count = 0;
    for (Block block : blocks) {
      pages.put(base + block.start >>> Page.BITS, block);
      low = Integer.compareUnsigned(block.start, low.start) < 0 ? block : low;
      high = block.end() > high.end() ? block : high;
      count += block.ops.length;
    }
    lowest = low;
    highest = high;
    length = count;
    samples = paging ? pages.values().toArray(new Block[0]) : new Block[0];
  }

  /** The block that would run at an offset of the present code segment, if it may join a group. */
  static @Nullable Block at(Cpu cpu, int offset) {
    int physical = cpu.plain.locateCode(offset);
    Block block = physical == PlainMemory.NOWHERE ? null : cpu.memory.code().find(physical);
    return block != null && block.tail == null && block.isAt(cpu, offset) ? block : null;
  }

  /** Whether some of its code has been written to. */
  boolean isStale() {
    if (removalsSeen != cpu.memory.code().removals()) {
      removalsSeen = cpu.memory.code().removals();
      for (Block block : blocks) {
        stale |= block.stale;
      }
    }
    return stale;
  }

  /** Whether all its blocks are in place, given that the processor is at one of them. */
  boolean isInPlace() {
    Segment code = cpu.cs;
    if (isStale()
        || code.base() != base
        || cpu.ss.offsetMask() != stackMask
        || cpu.memory.isA20Enabled() != a20
        || cpu.isPaging() != paging
        || cpu.isVirtual() != virtual
        || !code.contains(lowest.start, lowest.length)
        || !code.contains(highest.start, highest.length)) {
      return false;
    }
    for (Block sample : samples) {
      if (!sample.isAt(cpu, sample.start)) {
        return false;
      }
    }
    return true;
  }
}
