package mbrfs.pc;

import mbrfs.x86.Stateful;

/**
 * The registers in which an ATA command gets its parameters. Each keeps the byte before as well.
 */
final class TaskFile implements Stateful {
  static final int FEATURES = 1;
  static final int COUNT = 2;
  static final int DEVICE = 6;

  private static final int LOW = 3;
  private static final int MIDDLE = 4;
  private static final int HIGH = 5;
  private static final int BY_LBA = 0x40;
  private static final int ALWAYS_SET = 0xa0;

  private final int[] latest = {0, 0, 0, 1, 0, 0, ALWAYS_SET | BY_LBA};
  private final int[] earlier = new int[DEVICE + 1];

  int get(int register, boolean theEarlier) {
    return (theEarlier && register != DEVICE ? earlier : latest)[register];
  }

  void set(int register, int value) {
    earlier[register] = latest[register];
    latest[register] = register == DEVICE ? value | ALWAYS_SET : value;
  }

  int drive() {
    return latest[DEVICE] >> 4 & 1;
  }

  int head() {
    return latest[DEVICE] & 0xf;
  }

  /** What a disk shows after a reset, to be told from a CD drive. */
  void sign() {
    System.arraycopy(new int[] {1, 1, 0, 0, ALWAYS_SET}, 0, latest, COUNT, 5);
  }

  int count(boolean wide) {
    int count = latest[COUNT] | (wide ? earlier[COUNT] << 8 : 0);
    return count != 0 ? count : wide ? 0x1_0000 : 0x100;
  }

  /** The sector that is named, or -1 for none. */
  long address(AtaDrive drive, boolean wide) {
    if ((latest[DEVICE] & BY_LBA) != 0) {
      return (long) (wide ? join(earlier) : head()) << 24 | join(latest);
    }
    if (latest[LOW] == 0) {
      return -1;
    }
    return ((long) (join(latest) >> 8) * drive.heads + head()) * drive.sectorsPerTrack
        + latest[LOW]
        - 1;
  }

  void setAddress(AtaDrive drive, boolean wide, long lba) {
    int head = (int) (lba >> 24);
    if ((latest[DEVICE] & BY_LBA) == 0) {
      int perTrack = Math.max(1, drive.sectorsPerTrack);
      long track = lba / perTrack;
      split(latest, track / drive.heads << 8 | lba % perTrack + 1);
      head = (int) (track % drive.heads);
    } else {
      split(latest, lba);
    }
    if (wide) {
      split(earlier, lba >> 24);
    } else {
      latest[DEVICE] = latest[DEVICE] & ~0xf | head & 0xf;
    }
  }

  private static int join(int[] registers) {
    return registers[HIGH] << 16 | registers[MIDDLE] << 8 | registers[LOW];
  }

  private static void split(int[] registers, long value) {
    for (int register = LOW; register <= HIGH; register++) {
      registers[register] = (int) (value >> 8 * (register - LOW)) & 0xff;
    }
  }
}
