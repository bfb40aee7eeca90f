package mbrfs.system;

import mbrfs.disk.Disk;

/**
 * A partition as Linux would see it, or a disk without a table.
 *
 * @param number 0 where Linux gives it none
 * @param partUuid in lower case, or empty
 * @param isCut whether the image ends before it does
 */
public record Part(
    String name,
    int number,
    String partUuid,
    String partLabel,
    Use use,
    Disk bytes,
    boolean isCut) {
  /** What its type says. */
  public enum Use {
    EFI_SYSTEM,
    /** It never holds a file system, as a BIOS boot partition. */
    RAW,
    OTHER
  }
}
