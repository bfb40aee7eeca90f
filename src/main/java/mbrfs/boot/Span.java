package mbrfs.boot;

/** A range of physical memory. */
record Span(int address, int length) {
  /** How many bytes it shares with another range. */
  long overlap(long start, long bytes) {
    return Math.max(0, Math.min(address + (long) length, start + bytes) - Math.max(address, start));
  }
}
