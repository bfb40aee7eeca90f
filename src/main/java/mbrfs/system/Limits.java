package mbrfs.system;

/**
 * What one look at a disk may cost, over all its partitions.
 *
 * @param disk reads by the file systems
 * @param files reads of kernels and initrds, whose holes cost no read of the disk
 * @param unpacked what comes out of gzip streams
 * @param names steps along paths, and names listed
 * @param text configuration files
 * @param script commands of GRUB scripts, and entries of menus
 */
record Limits(
    Budget disk, Budget files, Budget unpacked, Budget names, Budget text, Budget script) {
  static Limits usual() {
    return new Limits(
        new Budget(100_000, 160 << 20),
        new Budget(30_000, 128 << 20),
        new Budget(100_000, 512 << 20),
        new Budget(200_000, 16 << 20),
        new Budget(500, 2 << 20),
        new Budget(50_000, 8 << 20));
  }
}
