package mbrfs.pc;

import mbrfs.x86.Memory;
import mbrfs.x86.Unsupported;

/** The real-time clock and its memory. The time cannot be set. */
public final class Cmos implements Device {
  private static final int INDEX_PORT = 0x70;
  private static final int STATUS_A = 0x0a;
  private static final int STATUS_B = 0x0b;
  private static final int UPDATING = 0x80;
  private static final int BINARY = 0x04;
  private static final int INTERRUPTS = 0x70;

  private final Machine machine;
  private final byte[] bytes = new byte[128];
  private int index;

  Cmos(Machine machine) {
    this.machine = machine;
    bytes[STATUS_A] = 0x26;
    bytes[STATUS_B] = 0x02;
    bytes[0x0d] = (byte) 0x80;
    putWord(0x15, 640);
    putWord(0x17, 0xffff);
    putWord(0x30, 0xffff);
    putWord(0x34, Memory.SIZE - 16 * Memory.MEBIBYTE >> 16);
  }

  private void putWord(int at, int value) {
    bytes[at] = (byte) value;
    bytes[at + 1] = (byte) (value >> 8);
  }

  public static int bcd(int value) {
    return value / 10 << 4 | value % 10;
  }

  @Override
  public int read(int port) {
    if (port == INDEX_PORT) {
      return 0xff;
    }
    return switch (index) {
      case 0 -> time(machine.clock.date().getSecond());
      case 2 -> time(machine.clock.date().getMinute());
      case 4 -> time(machine.clock.date().getHour());
      case 6 -> time(machine.clock.date().getDayOfWeek().getValue() % 7 + 1);
      case 7 -> time(machine.clock.date().getDayOfMonth());
      case 8 -> time(machine.clock.date().getMonthValue());
      case 9 -> time(machine.clock.date().getYear() % 100);
      case 0x32 -> time(machine.clock.date().getYear() / 100);
      case STATUS_A -> status();
      default -> bytes[index];
    };
  }

  private int time(int value) {
    machine.idle.clockRead(10 * Clock.MILLISECOND);
    return (bytes[STATUS_B] & BINARY) != 0 ? value : bcd(value);
  }

  /** The update lasts longer than a step of skipped time, so that code waiting for it sees it. */
  private int status() {
    machine.idle.clockRead(Clock.MILLISECOND);
    boolean updating = machine.clock.now() % Clock.SECOND > Clock.SECOND - 2 * Clock.MILLISECOND;
    return bytes[STATUS_A] & ~UPDATING | (updating ? UPDATING : 0);
  }

  @Override
  public void write(int port, int value) {
    if (port == INDEX_PORT) {
      index = value & 0x7f;
    } else if (index == STATUS_B && (value & INTERRUPTS) != 0) {
      throw new Unsupported("an interrupt of the real-time clock");
    } else {
      bytes[index] = (byte) value;
    }
  }

  @Override
  public long nextChange(int port) {
    return 0;
  }
}
