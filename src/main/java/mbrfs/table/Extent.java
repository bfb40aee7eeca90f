package mbrfs.table;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A run of sectors on the disk. */
public record Extent(long start, long sectors) {
  /** The first sector behind it. */
  public long end() {
    return start + sectors;
  }

  public boolean contains(long lba) {
    return lba >= start && lba < end();
  }

  public boolean contains(Extent other) {
    return other.start >= start && other.end() <= end();
  }

  public boolean overlaps(Extent other) {
    return intersection(other).sectors > 0;
  }

  public Extent intersection(Extent other) {
    long first = Math.max(start, other.start);
    return new Extent(first, Math.max(0, Math.min(end(), other.end()) - first));
  }

  /** The part from {@code lba} on, which may be empty. */
  public Extent from(long lba) {
    long first = Math.max(start, lba);
    return new Extent(first, Math.max(0, end() - first));
  }

  /** How long it could be, before {@code end} and all of {@code others} that start behind it. */
  long roomBefore(long end, List<Extent> others) {
    return others.stream().map(Extent::start).filter(lba -> lba > start).reduce(end, Math::min)
        - start;
  }

  /** The parts that none of {@code taken} has, in order. */
  public List<Extent> without(List<Extent> taken) {
    List<Extent> free = new ArrayList<>();
    Extent rest = this;
    for (Extent next : taken.stream().sorted(Comparator.comparingLong(Extent::start)).toList()) {
      free.add(rest.intersection(new Extent(0, next.start)));
      rest = rest.from(next.end());
    }
    free.add(rest);
    free.removeIf(gap -> gap.sectors == 0);
    return free;
  }

  @Override
  public String toString() {
    return sectors == 1 ? "sector " + start : "sectors " + start + "-" + (end() - 1);
  }
}
