package mbrfs.disk;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A set of byte offsets, kept as runs. Each {@code to} is the first offset behind a run. */
public final class Stretches {
  public record Stretch(long from, long to) {
    public long length() {
      return to - from;
    }
  }

  /** From each start to its end. No two touch. */
  private final NavigableMap<Long, Long> runs = new TreeMap<>();

  public void add(long from, long to) {
    Map.Entry<Long, Long> before = runs.floorEntry(from);
    long start = before != null && before.getValue() >= from ? before.getKey() : from;
    NavigableMap<Long, Long> joined = runs.subMap(start, true, to, true);
    long end = joined.isEmpty() ? to : Math.max(to, joined.lastEntry().getValue());
    joined.clear();
    runs.put(start, end);
  }

  public void remove(long from, long to) {
    if (from >= to) {
      return;
    }
    Map.Entry<Long, Long> last = runs.lowerEntry(to);
    if (last != null && last.getValue() > to) {
      runs.put(to, last.getValue());
    }
    runs.subMap(from, to).clear();
    Map.Entry<Long, Long> before = runs.lowerEntry(from);
    if (before != null && before.getValue() > from) {
      runs.put(before.getKey(), from);
    }
  }

  public void removeFrom(long offset) {
    remove(offset, Long.MAX_VALUE);
  }

  /** Removes the runs that begin before an offset, but for one that may reach it. */
  public void removeRunsBefore(long offset) {
    Long last = runs.floorKey(offset);
    if (last != null) {
      runs.headMap(last).clear();
    }
  }

  public int count() {
    return runs.size();
  }

  /** The first offset from this one on that is in the set, or {@link Long#MAX_VALUE}. */
  long nextPresent(long offset) {
    if (nextMissing(offset) > offset) {
      return offset;
    }
    Long start = runs.higherKey(offset);
    return start == null ? Long.MAX_VALUE : start;
  }

  /** The first offset from this one on that is not in the set. */
  long nextMissing(long offset) {
    Map.Entry<Long, Long> run = runs.floorEntry(offset);
    return run == null ? offset : Math.max(offset, run.getValue());
  }

  /** The parts of a range that are in the set, in order. */
  public List<Stretch> within(long from, long to) {
    List<Stretch> parts = new ArrayList<>();
    Long first = runs.floorKey(from);
    for (Map.Entry<Long, Long> run : runs.subMap(first == null ? from : first, to).entrySet()) {
      parts.add(new Stretch(Math.max(from, run.getKey()), Math.min(to, run.getValue())));
    }
    parts.removeIf(part -> part.length() <= 0);
    return parts;
  }

  /** The parts of a range that are not in the set, in order. */
  public List<Stretch> missing(long from, long to) {
    List<Stretch> parts = new ArrayList<>();
    long at = from;
    for (Stretch present : within(from, to)) {
      parts.add(new Stretch(at, present.from));
      at = present.to;
    }
    parts.add(new Stretch(at, to));
    parts.removeIf(part -> part.length() <= 0);
    return parts;
  }
}
