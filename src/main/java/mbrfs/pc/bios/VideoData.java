package mbrfs.pc.bios;

import mbrfs.x86.Memory;

/** The video fields of the BIOS data area. They are read afresh, since guests change them. */
final class VideoData {
  static final int MODE = 0x449;
  static final int COLUMNS = 0x44a;
  static final int PAGE_SIZE = 0x44c;
  static final int PAGE_START = 0x44e;
  static final int CURSORS = 0x450;
  static final int CURSOR_SHAPE = 0x460;
  static final int ACTIVE_PAGE = 0x462;
  static final int CRT_PORT = 0x463;
  static final int LAST_ROW = 0x484;
  static final int FONT_HEIGHT = 0x485;
  static final int CONTROL = 0x487;
  static final int SWITCHES = 0x488;
  static final int OPTIONS = 0x489;
  static final int DISPLAY_CODE = 0x48a;
  static final int SAVE_POINTER = 0x4a8;

  /** Vectors that point at data: the 6845's tables, the upper half of the 8x8 font, the font. */
  static final int CRT_TABLES_VECTOR = 4 * 0x1d;

  static final int UPPER_FONT_VECTOR = 4 * 0x1f;
  static final int FONT_VECTOR = 4 * 0x43;

  /** Bits of {@link #CONTROL}. */
  static final int LITERAL_CURSOR = 0x01;

  static final int MEMORY_KEPT = 0x80;

  /** Bits of {@link #OPTIONS}. */
  static final int GREY = 0x02;

  static final int KEEP_PALETTE = 0x08;
  static final int LINES_400 = 0x10;
  static final int LINES_200 = 0x80;

  static final int PAGES = 8;

  private final Memory memory;

  VideoData(Memory memory) {
    this.memory = memory;
  }

  int get(int field) {
    return memory.peek(field, 1);
  }

  int word(int field) {
    return memory.peek(field, 2);
  }

  int pointer(int field) {
    return memory.peek(field, 4);
  }

  boolean has(int field, int bits) {
    return (get(field) & bits) != 0;
  }

  void set(int field, int value) {
    memory.write(field, 1, value);
  }

  void setWord(int field, int value) {
    memory.write(field, 2, value);
  }

  void setPointer(int field, int value) {
    memory.write(field, 4, value);
  }

  void setBits(int field, int bits, int value) {
    set(field, get(field) & ~bits | value & bits);
  }

  int columns() {
    return word(COLUMNS);
  }

  int rows() {
    return get(LAST_ROW) + 1;
  }

  int fontHeight() {
    return get(FONT_HEIGHT);
  }

  /** Where a cell lies in the segment of a text mode. */
  int offset(int page, int row, int column) {
    return page * word(PAGE_SIZE) + 2 * (row * columns() + column) & 0xffff;
  }
}
