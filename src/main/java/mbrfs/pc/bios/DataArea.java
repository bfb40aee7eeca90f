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

  static final int EQUIPMENT = 0x410;
  static final int MEMORY_KIB = 0x413;
  static final int SHIFT_FLAGS = 0x417;
  static final int KEY_HEAD = 0x41a;
  static final int KEY_TAIL = 0x41c;
  static final int KEY_BUFFER = 0x1e;
  static final int KEY_BUFFER_END = 0x3e;
  static final int FLOPPY_STATUS = 0x441;
  static final int VIDEO_MODE = 0x449;
  static final int COLUMNS = 0x44a;
  static final int PAGE_SIZE = 0x44c;
  static final int PAGE_START = 0x44e;
  static final int CURSORS = 0x450;
  static final int CURSOR_SHAPE = 0x460;
  static final int ACTIVE_PAGE = 0x462;
  static final int MIDNIGHT = 0x470;
  static final int DISK_STATUS = 0x474;
  static final int LAST_ROW = 0x484;
  static final int FONT_HEIGHT = 0x485;

  private static final int COM1_ADDRESS = 0x400;
  private static final int EXTENDED_SEGMENT = 0x40e;
  private static final int CRT_PORT = 0x463;
  private static final int HARD_DISKS = 0x475;
  private static final int KEY_BUFFER_BOUNDS = 0x480;
  private static final int VIDEO_CONTROL = 0x487;
  private static final int KEYBOARD_TYPE = 0x496;

  /** One serial port, 80-column colour text and a coprocessor. */
  private static final int FITTED = 0x0222;

  private DataArea() {}

  static void fill(Memory memory, List<Drive> drives) {
    memory.write(COM1_ADDRESS, 2, SerialPort.COM1);
    memory.write(EXTENDED_SEGMENT, 2, EXTENDED >> 4);
    memory.write(EXTENDED, 1, 1);
    memory.write(EQUIPMENT, 2, FITTED | DiskParameters.count(drives, true));
    memory.write(MEMORY_KIB, 2, EXTENDED >> 10);
    memory.write(KEY_HEAD, 2, KEY_BUFFER);
    memory.write(KEY_TAIL, 2, KEY_BUFFER);
    memory.write(KEY_BUFFER_BOUNDS, 4, KEY_BUFFER_END << 16 | KEY_BUFFER);
    memory.write(KEYBOARD_TYPE, 1, 0x10);
    memory.write(CRT_PORT, 2, 0x3d4);
    memory.write(VIDEO_CONTROL, 4, 0x51f960);
    memory.write(Idle.TICK_COUNT, 4, ClockService.TICKS_PER_DAY / 24 * Clock.START_HOUR);
    memory.write(HARD_DISKS, 1, DiskParameters.count(drives, false));
  }
}
