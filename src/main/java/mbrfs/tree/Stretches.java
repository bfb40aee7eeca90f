package mbrfs.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A set of byte offsets, kept as runs. Each {@code to} is the first offset behind a run. */
final class Stretches {
  record Stretch(long from, long to) {
    long length() {
      return to - from;
    }
  }

  /** From each start to its end. No two touch. */
  private final NavigableMap<Long, Long> runs = new TreeMap<>();

  void add(long from, long to) {
    Map.Entry<Long, Long> before = runs.floorEntry(from);
    long start = before != null && before.getValue() >= from ? before.getKey() : from;
    NavigableMap<Long, Long> joined = runs.subMap(start, true, to, true);
    long end = joined.isEmpty() ? to : Math.max(to, joined.lastEntry().getValue());
    joined.clear();
    runs.put(start, end);
  }

  void removeFrom(long offset) {
    runs.tailMap(offset).clear();
    if (!runs.isEmpty() && runs.lastEntry().getValue() > offset) {
      runs.put(runs.lastKey(), offset);
    }
  }

  /** Removes the runs that begin before an offset, but for one that may reach it. */
  void removeRunsBefore(long offset) {
    Long last = runs.floorKey(offset);
    if (last != null) {
      runs.headMap(last).clear();
    }
  }

  int count() {
    return runs.size();
  }

  /** The parts of a range that are in the set, in order. */
  List<Stretch> within(long from, long to) {
    List<Stretch> parts = new ArrayList<>();
    Long first = runs.floorKey(from);
    for (Map.Entry<Long, Long> run : runs.subMap(first == null ? from : first, to).entrySet()) {
      parts.add(new Stretch(Math.max(from, run.getKey()), Math.min(to, run.getValue())));
    }
    parts.removeIf(part -> part.length() <= 0);
    return parts;
  }

  /** The parts of a range that are not in the set, in order. */
  List<Stretch> missing(long from, long to) {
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
