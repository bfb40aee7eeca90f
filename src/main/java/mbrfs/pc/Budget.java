package mbrfs.pc;

/**
 * How many instructions a run may take. It can grow with what the guest loads, so that a large
 * initrd fits while a boot sector in an endless loop is given up on soon.
 */
public record Budget(long least, long most) {
  private static final int PER_BYTE_LOADED = 1000;

  long after(long bytesLoaded) {
    return Math.min(most, least + PER_BYTE_LOADED * bytesLoaded);
  }
}
