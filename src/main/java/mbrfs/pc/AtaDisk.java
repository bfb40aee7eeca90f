package mbrfs.pc;

/** A hard disk as its ATA channel needs it. */
public interface AtaDisk {
  long sectors();

  int sectorSize();

  byte[] read(long lba);

  /** The guest has taken a sector, to that physical address, or to one that is not known: -1. */
  void delivered(long lba, byte[] data, int address);

  void write(long lba, byte[] data, int address);

  /** The guest asked for sectors that the disk does not have. */
  void refused(boolean write, long lba, int count);
}
