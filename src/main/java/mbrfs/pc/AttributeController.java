package mbrfs.pc;

import java.util.HexFormat;
import mbrfs.x86.Stateful;

/** The VGA's 16-colour palette and its modes. One port takes an index and a value by turns. */
final class AttributeController implements Stateful {
  private static final byte[] WRITABLE = HexFormat.of().parseHex("3f".repeat(16) + "efff3f0f0f");
  private static final int MODE = 0x10;
  private static final int INDEX = 0x1f;
  private static final int DISPLAY_ON = 0x20;

  private final byte[] registers = new byte[WRITABLE.length];
  private int address = DISPLAY_ON;
  private boolean valueNext;

  int readAddress() {
    return valueNext ? 0 : address;
  }

  int readValue() {
    return (address & INDEX) < registers.length ? registers[address & INDEX] & 0xff : 0;
  }

  void write(int value) {
    int index = address & INDEX;
    if (!valueNext) {
      address = value & (DISPLAY_ON | INDEX);
    } else if (index < registers.length) {
      registers[index] = (byte) (value & WRITABLE[index]);
    }
    valueNext = !valueNext;
  }

  void expectIndex() {
    valueNext = false;
  }

  boolean isGraphics() {
    return (registers[MODE] & 1) != 0;
  }

  boolean isDisplayOn() {
    return (address & DISPLAY_ON) != 0;
  }
}
