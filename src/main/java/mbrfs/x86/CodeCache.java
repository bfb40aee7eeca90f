package mbrfs.x86;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decoded blocks by physical address. A write to a block's bytes removes it. */
final class CodeCache {
  /** Bounds the heap that a guest can take by running ever new code. */
  private static final int MAX_INSTRUCTIONS = 200_000;

  private static final int MAX_PAGES = 1024;

  private final Memory memory;
  private final List<Page> pages = new ArrayList<>();
  private int instructions;
  private long removals;

  CodeCache(Memory memory) {
    this.memory = memory;
  }

  @Nullable Block find(int physical) {
    Page page = memory.existingPage(physical);
    return page == null || page.blocks == null ? null : page.blocks[physical & Page.MASK];
  }

  /** Grows whenever a block is removed. */
  long removals() {
    return removals;
  }

  void add(Block block) {
    int physical = block.physical;
    if (physical < 0 || physical > Memory.SIZE - block.length) {
      block.discard();
      return;
    }
    if (instructions > MAX_INSTRUCTIONS || pages.size() > MAX_PAGES) {
      clear();
    }
    remove(physical);
    instructions += block.ops.length;
    for (int at = physical; at < physical + block.length; at++) {
      Page page = memory.codePage(at);
      if (page.code == null || page.blocks == null) {
        page.code = new boolean[Page.SIZE];
        page.blocks = new Block[Page.SIZE];
        pages.add(page);
      }
      page.code[at & Page.MASK] = true;
      if (at == physical) {
        page.blocks[at & Page.MASK] = block;
      }
    }
  }

  /** Removes the blocks in a range of one page, whose marks are {@code code}. */
  void invalidate(boolean[] code, int physical, int length) {
    for (int at = physical; at < physical + length; at++) {
      if (code[at & Page.MASK]) {
        removeOverlapping(at, physical + length);
        Arrays.fill(code, at & Page.MASK, (physical & Page.MASK) + length, false);
        return;
      }
    }
  }

  private void removeOverlapping(int from, int to) {
    for (int start = Math.max(0, from - Block.MAX_LENGTH); start < to; start++) {
      Block block = find(start);
      if (block != null && start + block.length > from) {
        remove(start);
      }
    }
  }

  void remove(Block block) {
    if (!block.stale) {
      remove(block.physical);
    }
  }

  private void remove(int physical) {
    Block block = find(physical);
    Page page = memory.existingPage(physical);
    if (block != null && page != null && page.blocks != null) {
      block.discard();
      removals++;
      instructions -= block.ops.length;
      page.blocks[physical & Page.MASK] = null;
    }
  }

  void clear() {
    for (Page page : pages) {
      for (Block block : Objects.requireNonNull(page.blocks)) {
        if (block != null) {
          block.discard();
        }
      }
      page.code = null;
      page.blocks = null;
    }
    pages.clear();
    removals++;
    instructions = 0;
  }
}
