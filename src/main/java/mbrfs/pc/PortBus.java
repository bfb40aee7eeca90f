package mbrfs.pc;

import mbrfs.x86.Ports;
import mbrfs.x86.Unsupported;
import org.jspecify.annotations.Nullable;

/** Which device answers at which port. */
final class PortBus implements Ports {
  private static final int NOTHING = 0xff;

  private final Machine machine;

  PortBus(Machine machine) {
    this.machine = machine;
  }

  @Override
  public int in(int port, int size) {
    int value = 0;
    for (int i = 0; i < size; i++) {
      Device device = device(port + i, port);
      value |= (device == null ? NOTHING : device.read(port + i) & 0xff) << 8 * i;
    }
    return value;
  }

  @Override
  public void out(int port, int size, int value) {
    if (port == Machine.FIRMWARE_PORT && machine.enterFirmware()) {
      return;
    }
    for (int i = 0; i < size; i++) {
      Device device = device(port + i, port);
      if (device != null) {
        device.write(port + i, value >> 8 * i & 0xff);
      }
    }
  }

  @Override
  public long timeStamp() {
    machine.idle.clockRead(10 * Clock.MILLISECOND);
    return machine.clock.now();
  }

  private @Nullable Device device(int port, int firstPort) {
    machine.cpu.charge(1);
    return switch (port) {
      case 0x20, 0x21 -> machine.pic;
      case 0xa0, 0xa1 -> machine.secondPic;
      case 0x40, 0x41, 0x42, 0x43, 0x61 -> machine.pit;
      case 0x60, 0x64, 0x92 -> machine.keyboard;
      case 0x70, 0x71 -> machine.cmos;
      case 0xe9, 0x3f8, 0x3f9, 0x3fa, 0x3fb, 0x3fc, 0x3fd, 0x3fe, 0x3ff -> machine.serial;
      // Code writes to these to pass a moment, or to stop the floppy's motor.
      case 0x80, 0xeb, 0xed, 0x3f2 -> null;
      // A real PC has the boot disk there, so an empty bus would be a wrong answer.
      case 0x1f0, 0x1f1, 0x1f2, 0x1f3, 0x1f4, 0x1f5, 0x1f6, 0x1f7, 0x3f6 ->
          throw new Unsupported("the ATA disk controller");
      case 0x3f4, 0x3f5 -> throw new Unsupported("the floppy controller");
      case 0xcf9 -> port == firstPort ? machine.keyboard : null;
      default -> port >= 0x3b0 && port <= 0x3df ? machine.vga : absent(port, firstPort);
    };
  }

  private @Nullable Device absent(int port, int firstPort) {
    machine.cpu.charge(20);
    if (port >= 0xcf8 && port <= 0xcff) {
      machine.note("The code looked for PCI devices; the machine has none.");
    } else if (port == firstPort) {
      machine.note("The code used port " + Hex.number(port) + ", where the machine has no device.");
    }
    return null;
  }
}
