package mbrfs.pc.bios;

import mbrfs.pc.Machine;
import mbrfs.pc.Screen;
import mbrfs.x86.Memory;

/**
 * Modes, pages, cursors and scrolling. A position is a row in the high byte and a column in the low
 * one, as the BIOS passes it in DX.
 */
final class Console {
  /** In place of an attribute: keep the one that the cell has. */
  static final int KEEP = -1;

  private static final int NORMAL = 0x07;
  private static final int PAGES = 8;
  private static final int MONO_MODE = 7;

  private final Machine machine;
  private final Memory memory;
  private final Screen screen;

  Console(Machine machine) {
    this.machine = machine;
    memory = machine.memory;
    screen = machine.screen;
  }

  static boolean isText(int mode) {
    return mode <= 3 || mode == MONO_MODE;
  }

  /** Text that is printed in a graphics mode is kept where no such mode has its pixels. */
  void setMode(int mode, boolean clear) {
    int columns = mode <= 1 || mode == 4 || mode == 5 || mode == 0x0d || mode == 0x13 ? 40 : 80;
    int base = mode <= 3 ? Screen.COLOUR_TEXT : Screen.MONO_TEXT;
    screen.setLayout(base, columns, 25);
    setRows(mode == 0x11 || mode == 0x12 ? 30 : 25, 16);
    memory.write(DataArea.VIDEO_MODE, 1, mode);
    memory.write(DataArea.COLUMNS, 2, columns);
    memory.write(DataArea.CURSOR_SHAPE, 2, 0x0607);
    memory.load(DataArea.CURSORS, new byte[2 * PAGES]);
    showPage(0);
    if (clear) {
      blank(base, Screen.SIZE / 2, NORMAL);
    }
  }

  void setRows(int rows, int fontHeight) {
    screen.setLayout(screen.base(), screen.columns(), rows);
    memory.write(DataArea.LAST_ROW, 1, rows - 1);
    memory.write(DataArea.FONT_HEIGHT, 2, fontHeight);
    memory.write(DataArea.PAGE_SIZE, 2, pageSize());
  }

  private int pageSize() {
    return (2 * screen.columns() * screen.rows() | 0xff) + 1;
  }

  int activePage() {
    return memory.peek(DataArea.ACTIVE_PAGE, 1) % PAGES;
  }

  void showPage(int page) {
    if (page < PAGES) {
      memory.write(DataArea.ACTIVE_PAGE, 1, page);
      memory.write(DataArea.PAGE_START, 2, page * pageSize());
      machine.vga.setStartCell(page * pageSize() / 2);
      setCursor(page, cursor(page));
    }
  }

  int cursor(int page) {
    return page < PAGES ? memory.peek(DataArea.CURSORS + 2 * page, 2) : 0;
  }

  void setCursor(int page, int position) {
    if (page < PAGES) {
      memory.write(DataArea.CURSORS + 2 * page, 2, position);
    }
    if (page == activePage()) {
      machine.vga.setCursorCell(offset(page, position) / 2);
    }
  }

  /** The character and attribute under the cursor. */
  int cell(int page) {
    return memory.peek(screen.base() + offset(page, cursor(page)) % Screen.SIZE, 2);
  }

  /** Writes at the cursor, which stays where it is. */
  void put(int page, int character, int attribute, int count) {
    int offset = offset(page, cursor(page));
    int end = page < PAGES ? Math.min(Screen.SIZE, offset + 2 * count) : 0;
    for (; offset < end; offset += 2) {
      memory.write(screen.base() + offset, attribute == KEEP ? 1 : 2, attribute << 8 | character);
    }
    machine.charge(Math.min(count, Screen.SIZE));
  }

  void teletype(int page, int character, int attribute) {
    int row = cursor(page) >> 8;
    int column = cursor(page) & 0xff;
    switch (character) {
      case 7 -> {}
      case '\b' -> column = Math.max(0, column - 1);
      case '\r' -> column = 0;
      case '\n' -> row++;
      default -> {
        put(page, character, attribute, 1);
        column++;
      }
    }
    if (column >= screen.columns()) {
      column = 0;
      row++;
    }
    if (row >= screen.rows()) {
      row = screen.rows() - 1;
      scroll(1, 0, 0xffff, NORMAL);
    }
    setCursor(page, row << 8 | column);
  }

  /** Moves a window's lines up, or down where {@code lines} is negative. Zero clears it. */
  void scroll(int lines, int topLeft, int bottomRight, int attribute) {
    int top = topLeft >> 8;
    int bottom = Math.min(bottomRight >> 8, screen.rows() - 1);
    int left = topLeft & 0xff;
    int width = Math.min(bottomRight & 0xff, screen.columns() - 1) - left + 1;
    int origin = screen.base() + offset(activePage(), left);
    int stride = 2 * screen.columns();
    for (int i = 0; i <= bottom - top && width > 0; i++) {
      int row = lines < 0 ? bottom - i : top + i;
      int from = row + lines;
      if (lines != 0 && from >= top && from <= bottom) {
        memory.copy(origin + from * stride, origin + row * stride, 2 * width);
      } else {
        blank(origin + row * stride, width, attribute);
      }
    }
  }

  private void blank(int address, int cells, int attribute) {
    byte[] bytes = new byte[2 * cells];
    for (int i = 0; i < bytes.length; i += 2) {
      bytes[i] = ' ';
      bytes[i + 1] = (byte) attribute;
    }
    memory.load(address, bytes);
    machine.cpu.charge(cells / 8);
  }

  private int offset(int page, int position) {
    return page * pageSize() + 2 * ((position >> 8) * screen.columns() + (position & 0xff));
  }
}
