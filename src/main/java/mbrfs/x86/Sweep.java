package mbrfs.x86;

/**
 * Elements that lie side by side in a segment, as a copy or a fill goes through them.
 *
 * @param offset of the first element
 * @param mask the bits of an offset
 * @param step the size of an element, or its negative for a sweep downwards
 */
record Sweep(Segment segment, int offset, int mask, int step) {
  int size() {
    return Math.abs(step);
  }

  /** How many elements come before the edge of a page, or before the offset wraps. */
  int room() {
    int inPage = segment.base() + offset & Page.MASK;
    if (inPage > Page.SIZE - size()) {
      return 0;
    }
    long at = Integer.toUnsignedLong(offset);
    long bytes =
        step < 0
            ? Math.min(inPage, at)
            : Math.min(Page.SIZE - size() - inPage, Integer.toUnsignedLong(mask) - at);
    return (int) bytes / size() + 1;
  }

  /** The physical address of the lowest of so many elements. */
  int locate(PlainMemory memory, int count, boolean writes) {
    int lowest = step < 0 ? offset + (count - 1) * step : offset;
    return memory.locate(segment, lowest, count * size(), writes);
  }

  /**
   * Copies the first {@code count} elements, as one after the other would be, provided that the
   * first {@code plain} can all be copied plainly. Both sweeps must have room for those.
   */
  boolean copyFrom(Sweep origin, PlainMemory memory, int count, int plain) {
    int from = origin.locate(memory, plain, false);
    int to = locate(memory, plain, true);
    byte[] source = memory.source(from, plain * size());
    byte[] target = source == null ? null : memory.target(to, plain * size());
    if (target == null || source == null) {
      return false;
    }
    int skipped = step < 0 ? (plain - count) * size() : 0;
    move(source, (from & Page.MASK) + skipped, target, (to & Page.MASK) + skipped, count * size());
    return true;
  }

  private void move(byte[] source, int from, byte[] target, int to, int length) {
    int lead = step < 0 ? from - to : to - from;
    if (source != target || lead <= 0 || lead >= length) {
      System.arraycopy(source, from, target, to, length);
      return;
    }
    // The copy feeds on its own output.
    for (int at = step < 0 ? length + step : 0; at >= 0 && at < length; at += step) {
      LittleEndian.put(target, to + at, size(), LittleEndian.get(source, from + at, size()));
    }
  }

  /** As {@link #copyFrom}, with one value for all. */
  boolean fill(int value, PlainMemory memory, int count, int plain) {
    int to = locate(memory, plain, true);
    byte[] target = memory.target(to, plain * size());
    if (target == null) {
      return false;
    }
    int start = (to & Page.MASK) + (step < 0 ? (plain - count) * size() : 0);
    LittleEndian.repeat(target, start, count * size(), size(), value);
    return true;
  }
}
