package mbrfs.pc.bios;

import mbrfs.x86.Memory;

/** The ring of keys in the data area. A guest may move it, by the bounds that are kept there. */
final class KeyBuffer {
  private static final int SEGMENT_BASE = 0x400;

  private final Memory memory;

  KeyBuffer(Memory memory) {
    this.memory = memory;
  }

  boolean isEmpty() {
    return memory.peek(DataArea.KEY_HEAD, 2) == memory.peek(DataArea.KEY_TAIL, 2);
  }

  int first() {
    return memory.peek(SEGMENT_BASE + memory.peek(DataArea.KEY_HEAD, 2), 2);
  }

  void remove() {
    memory.write(DataArea.KEY_HEAD, 2, next(memory.peek(DataArea.KEY_HEAD, 2)));
  }

  /** False means that it is full. */
  boolean add(int code) {
    int tail = memory.peek(DataArea.KEY_TAIL, 2);
    if (next(tail) == memory.peek(DataArea.KEY_HEAD, 2)) {
      return false;
    }
    memory.write(SEGMENT_BASE + tail, 2, code);
    memory.write(DataArea.KEY_TAIL, 2, next(tail));
    return true;
  }

  private int next(int offset) {
    return offset + 2 >= memory.peek(DataArea.KEY_BUFFER_BOUNDS + 2, 2)
        ? memory.peek(DataArea.KEY_BUFFER_BOUNDS, 2)
        : offset + 2;
  }
}
