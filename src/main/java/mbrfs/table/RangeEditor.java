package mbrfs.table;

import java.io.IOException;

/** What the entries of an MBR and of a GPT have in common. */
public interface RangeEditor {
  /** As it was before the change. */
  Extent extent();

  int sectorSize();

  /** The highest start or size that the entry can hold. */
  long highestValue();

  /** The size with which it would end at whatever comes next, or at the end of the disk. */
  long mostSectors() throws IOException;

  void setActive(boolean active) throws IOException;

  void setStart(long lba) throws IOException;

  /** A count of 0 removes the partition from the table. Its data stays on the disk. */
  void setSectors(long count) throws IOException;
}
