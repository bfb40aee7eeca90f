package mbrfs.pc.bios;

import mbrfs.pc.Hex;
import mbrfs.pc.Key;
import mbrfs.pc.Stop;
import mbrfs.x86.Memory;
import mbrfs.x86.Unsupported;

/** INT 09h: turns scan codes into the shift flags and the keys of the buffer. */
final class KeyboardInterrupt {
  private static final int PREFIX = 0xe0;
  private static final int RIGHT_SHIFT = 0x36;
  private static final int CAPS_LOCK = 0x3a;
  private static final int NUM_LOCK = 0x45;
  private static final int SCROLL_LOCK = 0x46;
  private static final int FIRST_OF_KEYPAD = 0x47;
  private static final int DELETE = 0x53;
  private static final int LAST_KEY = 0x58;
  private static final String KEYPAD = "789-456+1230.";

  // Bits of the shift flags. The next byte has the keys' own states, in the same places for locks.
  private static final int SHIFTS = 0x03;
  private static final int CTRL = 0x04;
  private static final int ALT = 0x08;
  private static final int NUMBERS = 0x20;
  private static final int CAPITALS = 0x40;

  /** In the keyboard's type. */
  private static final int AFTER_PREFIX = 0x02;

  private final Memory memory;
  private final KeyBuffer buffer;

  KeyboardInterrupt(Memory memory, KeyBuffer buffer) {
    this.memory = memory;
    this.buffer = buffer;
  }

  void receive(int code) {
    boolean prefixed = (memory.peek(DataArea.KEYBOARD_TYPE, 1) & AFTER_PREFIX) != 0;
    boolean down = code < Key.RELEASED;
    set(DataArea.KEYBOARD_TYPE, AFTER_PREFIX, code == PREFIX);
    switch (code & ~Key.RELEASED) {
      case Key.SHIFT -> set(DataArea.SHIFT_FLAGS, prefixed ? 0 : 0x02, down);
      case RIGHT_SHIFT -> set(DataArea.SHIFT_FLAGS, prefixed ? 0 : 0x01, down);
      case Key.CTRL -> setPaired(CTRL, prefixed, down);
      case Key.ALT -> setPaired(ALT, prefixed, down);
      case CAPS_LOCK -> setLock(CAPITALS, down);
      case NUM_LOCK -> setLock(NUMBERS, down);
      case SCROLL_LOCK -> {
        requireUsual(!prefixed, code);
        setLock(0x10, down);
      }
      default -> {
        if (code > 0 && code <= LAST_KEY) {
          press(code, prefixed);
        }
      }
    }
  }

  /** Ctrl and Alt come twice, and the right one has the prefix. */
  private void setPaired(int flag, boolean right, boolean down) {
    set(DataArea.SHIFT_FLAGS, flag, down);
    set(right ? DataArea.KEYBOARD_TYPE : DataArea.SHIFT_FLAGS + 1, right ? flag : flag >> 2, down);
  }

  private void setLock(int flag, boolean down) {
    set(DataArea.SHIFT_FLAGS + 1, flag, down);
    if (down) {
      set(DataArea.SHIFT_FLAGS, flag, !has(flag));
    }
  }

  private void press(int code, boolean prefixed) {
    if (code == DELETE && has(CTRL) && has(ALT)) {
      throw new Stop(Stop.Kind.RESTARTED, "The BIOS restarted the machine for Ctrl-Alt-Del.");
    }
    int onKeypad = code - FIRST_OF_KEYPAD;
    boolean isKeypad = onKeypad >= 0 && onKeypad < KEYPAD.length();
    requireUsual(isKeypad || !prefixed && code != 0x37 && (code < 0x54 || code > 0x56), code);
    int word = new Key(code, modifier(code)).biosCode();
    if (word != 0) {
      buffer.add(isKeypad && !prefixed ? word & 0xff00 | typed(KEYPAD.charAt(onKeypad)) : word);
    }
  }

  private int typed(char onKeypad) {
    boolean types = onKeypad == '-' || onKeypad == '+' || has(NUMBERS) != has(SHIFTS);
    return types && !has(CTRL | ALT) ? onKeypad : 0;
  }

  private int modifier(int code) {
    if (has(ALT | CTRL)) {
      return has(ALT) ? Key.ALT : Key.CTRL;
    }
    boolean capital = has(CAPITALS) && Character.isLetter(new Key(code, 0).character());
    return has(SHIFTS) != capital ? Key.SHIFT : 0;
  }

  /** No option types these keys, so their codes can only come from the guest itself. */
  private static void requireUsual(boolean usual, int code) {
    if (!usual) {
      throw new Unsupported("the BIOS's handling of the special key " + Hex.name(code, 1));
    }
  }

  private boolean has(int flags) {
    return (memory.peek(DataArea.SHIFT_FLAGS, 1) & flags) != 0;
  }

  private void set(int address, int bits, boolean on) {
    int value = memory.peek(address, 1);
    memory.write(address, 1, on ? value | bits : value & ~bits);
  }
}
