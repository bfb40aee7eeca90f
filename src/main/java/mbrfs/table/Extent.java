package mbrfs.table;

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

  @Override
  public String toString() {
    return sectors == 1 ? "sector " + start : "sectors " + start + "-" + (end() - 1);
  }
}
