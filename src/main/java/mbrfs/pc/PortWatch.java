package mbrfs.pc;

import mbrfs.x86.Stateful;

/** Tells polling a device for input from the few reads of its status that come before a write. */
final class PortWatch implements Stateful {
  private static final int PATIENCE = 16;

  private int reads;

  /** Counts a read that finds nothing. */
  boolean isPolled() {
    reads = Math.min(PATIENCE, reads + 1);
    return reads == PATIENCE;
  }

  void reset() {
    reads = 0;
  }
}
