package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CX;

import mbrfs.pc.Clock;
import mbrfs.pc.Flushing;
import mbrfs.pc.Key;
import mbrfs.pc.Machine;
import mbrfs.x86.Flags;
import mbrfs.x86.Memory;
import mbrfs.x86.Stateful;
import org.jspecify.annotations.Nullable;

/**
 * INT 16h. A key that the guest waits for here is pressed on the keyboard, and comes by INT 09h.
 */
final class KeyboardService implements Stateful {
  private static final int ENHANCED = 0x10;
  private static final int GREY_KEY = 0xe0;
  private static final int WITHOUT_CHARACTER = 0xf0;
  private static final int LIGHTS = 0x497;

  /** A real BIOS takes about this long, and loops that count their looks are made for that. */
  private static final long EMPTY_LOOK = 10 * Clock.MICROSECOND;

  /** How often a look is made again while the key that it brought about is on its way. */
  private static final int RETRIES = 100;

  private static final long RETRY = 100 * Clock.MICROSECOND;

  private final Machine machine;
  private final Memory memory;
  private final KeyBuffer buffer;
  private final KeyboardInterrupt interrupt;
  private int retriesLeft;

  KeyboardService(Machine machine) {
    this.machine = machine;
    memory = machine.memory;
    buffer = new KeyBuffer(memory);
    interrupt = new KeyboardInterrupt(memory, buffer);
  }

  /** False means that the call has to wait for a key. */
  boolean serve(BiosCall call) {
    int locks = memory.peek(DataArea.SHIFT_FLAGS, 1) >> 4 & 7;
    memory.write(LIGHTS, 1, memory.peek(LIGHTS, 1) & ~7 | locks);
    switch (call.in(AH)) {
      case 0x00, 0x10 -> {
        return read(call);
      }
      case 0x01, 0x11 -> {
        return peek(call);
      }
      case 0x02, 0x12 -> shiftKeys(call);
      case 0x03 -> call.describe("set the repeat rate");
      case 0x05 -> {
        call.describe("put a key in the buffer");
        call.out(AL, buffer.add(call.in(CX)) ? 0 : 1);
      }
      case 0x09 -> {
        call.describe("get the keyboard's functions");
        call.out(AL, 0x30);
      }
      case 0x0a -> {
        call.describe("get the keyboard's id");
        call.out(BX, 0x41ab);
      }
      case 0x92 -> {
        call.describe("ask for the enhanced keyboard's functions");
        call.out(AH, 0x80);
      }
      default -> call.unknown();
    }
    return true;
  }

  private boolean read(BiosCall call) {
    if (buffer.isEmpty()) {
      press(machine.typist.await());
      machine.cpu.setHalted(true);
      return false;
    }
    call.describe("read a key");
    call.out(AX, first(call));
    buffer.remove();
    return true;
  }

  private boolean peek(BiosCall call) {
    if (buffer.isEmpty() && retriesLeft == 0) {
      Flushing flushing = new Flushing(machine, call::repeat);
      Key key =
          machine.typist.poll(
              next ->
                  !next.isModifier()
                      && flushing.discards(
                          next, typed -> buffer.add(typed.biosCode()), buffer::isEmpty));
      press(key);
      retriesLeft = key == null ? 0 : RETRIES;
    }
    retriesLeft =
        buffer.isEmpty() && machine.keyboard.isTyping() ? Math.max(0, retriesLeft - 1) : 0;
    if (retriesLeft > 0) {
      machine.clock.spend(RETRY);
      return false;
    }
    call.describe("look for a key");
    call.flag(Flags.ZERO, buffer.isEmpty());
    if (buffer.isEmpty()) {
      machine.clock.spend(EMPTY_LOOK);
    } else {
      call.out(AX, first(call));
    }
    return true;
  }

  /** The older functions give the grey keys as their twins. */
  private int first(BiosCall call) {
    int code = buffer.first();
    int character = code & 0xff;
    if (code > 0xff && character == WITHOUT_CHARACTER) {
      return code & 0xff00;
    } else if (code <= 0xff || call.function() >= ENHANCED) {
      return code;
    } else if (code >> 8 == GREY_KEY) {
      return Key.typing(character == '/' ? '/' : '\r').orElseThrow().scanCode() << 8 | character;
    }
    return character == GREY_KEY ? code & 0xff00 : code;
  }

  private void shiftKeys(BiosCall call) {
    pollModifier();
    call.describe("get the shift keys");
    call.out(AL, memory.peek(DataArea.SHIFT_FLAGS, 1));
    if (call.function() > ENHANCED) {
      int own = memory.peek(DataArea.SHIFT_FLAGS + 1, 1);
      call.out(AH, own & 0x73 | memory.peek(DataArea.KEYBOARD_TYPE, 1) & 0x0c);
    }
  }

  /** The guest reads the buffer's pointers, and cannot be kept waiting for a key typed ahead. */
  void poll() {
    Key key = buffer.isEmpty() ? machine.typist.poll() : null;
    if (key != null && machine.typist.typesAhead() && !key.isModifier()) {
      buffer.add(key.biosCode());
    } else {
      press(key);
    }
  }

  /** A modifier is down from before the look. */
  void pollModifier() {
    Key key = machine.typist.pollModifier();
    if (key != null) {
      interrupt.receive(key.scanCode());
      press(key);
    }
  }

  void receive(int scanCode) {
    interrupt.receive(scanCode);
  }

  private void press(@Nullable Key key) {
    if (key != null) {
      machine.keyboard.press(key);
      machine.cpu.executor.pause();
    }
  }
}
