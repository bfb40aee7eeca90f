package mbrfs.pc.bios;

import java.util.List;
import mbrfs.pc.Clock;
import mbrfs.pc.Idle;
import mbrfs.pc.SerialPort;
import mbrfs.x86.Memory;

/** The BIOS data area, which guests read and write as freely as the BIOS does. */
public final class DataArea {
  /** The first byte that boot code may use. */
  public static final int END = 0x500;

  /** The extended data area: the first byte that boot code may not use. */
  public static final int EXTENDED = 0x9fc00;

  static final int SERIAL_PORTS = 0x400;
  static final int EQUIPMENT = 0x410;
  static final int MEMORY_KIB = 0x413;
  static final int SHIFT_FLAGS = 0x417;
  static final int KEY_HEAD = 0x41a;
  static final int KEY_TAIL = 0x41c;
  static final int MOTOR_STATUS = 0x43f;
  static final int MOTOR_TICKS = 0x440;
  static final int FLOPPY_STATUS = 0x441;
  static final int MIDNIGHT = 0x470;
  static final int DISK_STATUS = 0x474;
  static final int SERIAL_TIMEOUTS = 0x47c;
  static final int KEY_BUFFER_BOUNDS = 0x480;
  static final int DISK_INTERRUPTED = 0x48e;
  static final int KEYBOARD_TYPE = 0x496;

  private static final int KEY_BUFFER = 0x1e;
  private static final int KEY_BUFFER_END = 0x3e;
  private static final int EXTENDED_SEGMENT = 0x40e;
  private static final int HARD_DISKS = 0x475;
  private static final int DISK_CONTROL = 0x476;
  private static final int VIDEO_CONTROL = 0x487;

  /** One serial port, 80-column colour text and a coprocessor. */
  private static final int FITTED = 0x0222;

  private DataArea() {}

  static void fill(Memory memory, List<Drive> drives) {
    memory.write(SERIAL_PORTS, 2, SerialPort.COM1);
    memory.write(SERIAL_TIMEOUTS, 1, 10);
    memory.write(DISK_CONTROL, 1, 0xc0);
    memory.write(EXTENDED_SEGMENT, 2, EXTENDED >> 4);
    memory.write(EXTENDED, 1, 1);
    memory.write(EQUIPMENT, 2, FITTED | DiskParameters.count(drives, true));
    memory.write(MEMORY_KIB, 2, EXTENDED >> 10);
    memory.write(KEY_HEAD, 2, KEY_BUFFER);
    memory.write(KEY_TAIL, 2, KEY_BUFFER);
    memory.write(KEY_BUFFER_BOUNDS, 4, KEY_BUFFER_END << 16 | KEY_BUFFER);
    memory.write(KEYBOARD_TYPE, 1, 0x10);
    memory.write(VIDEO_CONTROL, 4, 0x51f960);
    memory.write(Idle.TICK_COUNT, 4, ClockService.TICKS_PER_DAY / 24 * Clock.START_HOUR);
    memory.write(HARD_DISKS, 1, DiskParameters.count(drives, false));
    for (Drive drive : drives) {
      DiskParameters.publish(memory, drive);
    }
  }
}
