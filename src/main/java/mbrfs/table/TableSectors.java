package mbrfs.table;

import java.io.IOException;
import mbrfs.codec.Entry;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;

/** Moves an MBR or EBR between a disk and the codec. It is 512 bytes whatever the sector size. */
public final class TableSectors {
  private TableSectors() {}

  public static Mbr read(Disk disk, long lba) throws IOException {
    return Mbr.decode(disk.read(lba * disk.sectorSize(), Mbr.SIZE));
  }

  public static void write(Disk disk, long lba, Mbr sector) throws IOException {
    disk.write(lba * disk.sectorSize(), sector.encode());
  }

  static void writeEntry(Disk disk, long lba, int slot, Entry entry) throws IOException {
    write(disk, lba, read(disk, lba).withEntry(slot, entry));
  }
}
