package mbrfs.x86;

import java.util.Arrays;

/** The latest translations, each with the kinds of access that it is good for. */
final class Tlb {
  /** Lies above all memory, and is no page's address. */
  static final int MISS = -1;

  private static final int ENTRIES = 512;

  private final int[] pages = new int[ENTRIES];
  private final int[] frames = new int[ENTRIES];
  private final byte[] accesses = new byte[ENTRIES];
  private boolean holdsLargePage;

  /** The physical address of the page, or {@link #MISS}. */
  int frame(int linear, int access) {
    int slot = slot(linear);
    boolean hit = pages[slot] == linear >>> Page.BITS && (accesses[slot] >> access & 1) != 0;
    return hit ? frames[slot] : MISS;
  }

  void add(int linear, PageWalk walk) {
    int slot = slot(linear);
    pages[slot] = linear >>> Page.BITS;
    frames[slot] = walk.physical() & ~Page.MASK;
    accesses[slot] = (byte) walk.settledAccesses();
    holdsLargePage |= walk.isLarge();
  }

  /** A large page is kept in pieces, which must all go with it. */
  void forget(int linear) {
    if (holdsLargePage) {
      flush();
    }
    accesses[slot(linear)] = 0;
  }

  void flush() {
    Arrays.fill(accesses, (byte) 0);
    holdsLargePage = false;
  }

  /** High bits count too, or a copy between two aligned buffers would miss every time. */
  private static int slot(int linear) {
    return (linear >>> Page.BITS ^ linear >>> 20 ^ linear >>> 28) & ENTRIES - 1;
  }
}
