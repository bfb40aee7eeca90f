package mbrfs.pc.bios;

import mbrfs.pc.Hex;
import mbrfs.x86.Location;

/**
 * Sectors that the guest asked to move between a drive and memory.
 *
 * @param lba negative where the call named no sector that the drive has
 * @param length in bytes
 * @param status the BIOS's error code, or 0
 */
public record Transfer(
    boolean write,
    boolean extended,
    int drive,
    long lba,
    int count,
    Location buffer,
    int length,
    int status) {
  public int address() {
    return buffer.selector() * 16 + buffer.offset();
  }

  /** Whether it went through the ATA ports. Its buffer is then a physical address, or -1. */
  public boolean isDirect() {
    return buffer.big();
  }

  /** As in {@code to 0000:7c00 by LBA}. */
  public String way() {
    String place = isDirect() ? Hex.number(address()) : buffer.toString();
    return (address() < 0 ? "" : (write ? "from " : "to ") + place + " ")
        + (isDirect() ? "by ATA" : extended ? "by LBA" : "by CHS");
  }

  public boolean isSuccessfulRead() {
    return !write && status == 0 && count > 0;
  }

  /** Whether the DMA controller's 16-bit address would wrap. */
  public boolean crosses64KiB() {
    return (address() & 0xffff) + length > 0x1_0000;
  }

  Transfer withStatus(int newStatus) {
    return new Transfer(write, extended, drive, lba, count, buffer, length, newStatus);
  }

  /** As in {@code sectors 1-63}. */
  public String sectors() {
    if (lba < 0) {
      return "a sector that does not exist";
    }
    return count == 1
        ? "sector " + lba
        : count == 0 ? "no sectors" : "sectors " + lba + "-" + (lba + count - 1);
  }

  /** What the status means. */
  public String failure() {
    String meaning =
        switch (status) {
          case DiskService.BOUNDARY -> "crosses a 64 KiB boundary";
          case DiskService.PAST_END -> "runs past the end of the disk";
          default -> "no such function, drive or sector";
        };
    return isDirect() ? meaning : "error " + Hex.name(status, 1) + " (" + meaning + ")";
  }
}
