package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.CX;

import java.util.List;
import mbrfs.pc.Key;
import mbrfs.pc.Machine;
import mbrfs.x86.Flags;
import mbrfs.x86.Memory;
import org.jspecify.annotations.Nullable;

/** INT 16h and the keyboard's interrupt, which meet in the data area's ring of keys. */
final class KeyboardService {
  private static final int SEGMENT_BASE = 0x400;
  private static final int LAST_KEY = 0x58;

  /** The modifier keys, in the order of their bits in the data area, from bit 1. */
  private static final List<Integer> MODIFIERS = List.of(Key.SHIFT, Key.CTRL, Key.ALT);

  private final Machine machine;
  private final Memory memory;

  KeyboardService(Machine machine) {
    this.machine = machine;
    memory = machine.memory;
  }

  /** False means that the call has to wait for a key. */
  boolean serve(BiosCall call) {
    switch (call.in(AH)) {
      case 0x00, 0x10 -> {
        return read(call);
      }
      case 0x01, 0x11 -> peek(call);
      case 0x02, 0x12 -> {
        pollModifier();
        call.describe("get the shift keys");
        call.out(call.function() == 0x02 ? AL : AX, memory.peek(DataArea.SHIFT_FLAGS, 1));
      }
      case 0x03 -> call.describe("set the repeat rate");
      case 0x05 -> {
        call.describe("put a key in the buffer");
        call.out(AL, add(call.in(CX)) ? 0 : 1);
      }
      default -> call.unknown();
    }
    return true;
  }

  private boolean read(BiosCall call) {
    if (isEmpty() && !machine.keyboard.isHooked()) {
      type(machine.typist.await());
    }
    if (isEmpty()) {
      machine.cpu.setHalted(true);
      return false;
    }
    call.describe("read a key");
    call.out(AX, first());
    memory.write(DataArea.KEY_HEAD, 2, next(memory.peek(DataArea.KEY_HEAD, 2)));
    return true;
  }

  private void peek(BiosCall call) {
    poll();
    call.describe("look for a key");
    call.flag(Flags.ZERO, isEmpty());
    if (!isEmpty()) {
      call.out(AX, first());
    }
  }

  void poll() {
    if (isEmpty() && !machine.keyboard.isHooked()) {
      type(machine.typist.poll());
    }
  }

  void pollModifier() {
    type(machine.typist.pollModifier());
  }

  /** The interrupt, which only comes where a guest's handler chains to it. */
  void receive() {
    int code = machine.keyboard.take();
    int flags = memory.peek(DataArea.SHIFT_FLAGS, 1);
    int modifier = MODIFIERS.indexOf(code & ~Key.RELEASED);
    if (modifier >= 0) {
      int bit = 2 << modifier;
      memory.write(DataArea.SHIFT_FLAGS, 1, code < Key.RELEASED ? flags | bit : flags & ~bit);
    } else if (code > 0 && code <= LAST_KEY) {
      int held = Integer.numberOfTrailingZeros(flags >> 1);
      add(new Key(code, held < MODIFIERS.size() ? MODIFIERS.get(held) : 0).biosCode());
    }
  }

  private boolean isEmpty() {
    return memory.peek(DataArea.KEY_HEAD, 2) == memory.peek(DataArea.KEY_TAIL, 2);
  }

  private int first() {
    return memory.peek(SEGMENT_BASE + memory.peek(DataArea.KEY_HEAD, 2), 2);
  }

  /** A modifier alone stays down until the next key. */
  private void type(@Nullable Key key) {
    if (key == null) {
      return;
    }
    memory.write(
        DataArea.SHIFT_FLAGS, 1, key.isModifier() ? 2 << MODIFIERS.indexOf(key.scanCode()) : 0);
    if (!key.isModifier()) {
      add(key.biosCode());
    }
  }

  private boolean add(int code) {
    int tail = memory.peek(DataArea.KEY_TAIL, 2);
    if (next(tail) == memory.peek(DataArea.KEY_HEAD, 2)) {
      return false;
    }
    memory.write(SEGMENT_BASE + tail, 2, code);
    memory.write(DataArea.KEY_TAIL, 2, next(tail));
    return true;
  }

  private static int next(int offset) {
    return offset + 2 >= DataArea.KEY_BUFFER_END ? DataArea.KEY_BUFFER : offset + 2;
  }
}
