package mbrfs.codec;

/** The heads and sectors per track by which an LBA turns into CHS. */
public record Geometry(int heads, int sectorsPerTrack) {
  /** What partitioning tools assume for a disk of any size. */
  public static final Geometry STANDARD = new Geometry(255, 63);

  public long sectorsPerCylinder() {
    return (long) heads * sectorsPerTrack;
  }

  /** The CHS of a sector; for one that CHS cannot reach, the last that it can. */
  public Chs chs(long lba) {
    long cylinder = lba / sectorsPerCylinder();
    if (cylinder > Chs.LAST_CYLINDER) {
      return new Chs(Chs.LAST_CYLINDER, heads - 1, sectorsPerTrack);
    }
    return new Chs(
        (int) cylinder, (int) (lba / sectorsPerTrack % heads), (int) (lba % sectorsPerTrack) + 1);
  }

  public long lba(Chs chs) {
    return ((long) chs.cylinder() * heads + chs.head()) * sectorsPerTrack + chs.sector() - 1;
  }
}
