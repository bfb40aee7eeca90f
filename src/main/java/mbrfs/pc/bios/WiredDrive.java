package mbrfs.pc.bios;

import mbrfs.pc.AtaDisk;
import mbrfs.x86.Location;

/** A drive on an ATA channel, whose transfers are counted and reported like the BIOS's. */
record WiredDrive(Drive drive, Traffic traffic, Bios.Observer observer) implements AtaDisk {
  @Override
  public long sectors() {
    return drive.sectors();
  }

  @Override
  public int sectorSize() {
    return drive.sectorSize();
  }

  @Override
  public byte[] read(long lba) {
    return drive.read(lba, 1);
  }

  @Override
  public void delivered(long lba, byte[] data, int address) {
    Transfer transfer = transfer(false, lba, 1, address, 0);
    traffic.count(transfer);
    observer.transferred(transfer, data);
  }

  @Override
  public void write(long lba, byte[] data, int address) {
    Transfer transfer = transfer(true, lba, 1, address, 0);
    traffic.count(transfer);
    traffic.write(drive, lba, data);
    observer.transferred(transfer, data);
  }

  @Override
  public void refused(boolean write, long lba, int count) {
    observer.transferred(transfer(write, lba, count, -1, DiskService.PAST_END), new byte[0]);
  }

  private Transfer transfer(boolean write, long lba, int count, int address, int status) {
    Location buffer = new Location(0, address, true);
    return new Transfer(
        write, true, drive.number(), lba, count, buffer, count * sectorSize(), status);
  }
}
