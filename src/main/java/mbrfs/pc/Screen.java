package mbrfs.pc;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;

/** The text on the display: where its cells lie in memory, and what they spell. */
public final class Screen {
  public static final int COLOUR_TEXT = 0xb8000;
  public static final int MONO_TEXT = 0xb0000;
  public static final int SIZE = 0x8000;

  private static final int GRAPHICS = 0xa0000;
  private static final String LOW_GLYPHS = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";

  private final Machine machine;
  private int base = COLOUR_TEXT;
  private int columns = 80;
  private int rows = 25;

  Screen(Machine machine) {
    this.machine = machine;
  }

  public static boolean isVideoMemory(int address) {
    return address >= GRAPHICS && address < COLOUR_TEXT + SIZE;
  }

  public void setLayout(int newBase, int newColumns, int newRows) {
    base = newBase;
    columns = newColumns;
    rows = newRows;
  }

  public int base() {
    return base;
  }

  public int columns() {
    return columns;
  }

  public int rows() {
    return rows;
  }

  /** Each row at its full width. */
  public List<String> text() {
    byte[] cells =
        machine.memory.bytes(base + (2 * machine.vga.startCell() & SIZE - 1), 2 * columns * rows);
    List<String> lines = new ArrayList<>();
    char[] line = new char[columns];
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        line[column] = glyph(cells[2 * (row * columns + column)] & 0xff);
      }
      lines.add(new String(line));
    }
    return lines;
  }

  /** What the PC's font shows for a byte. None of them is a control character. */
  public static char glyph(int code) {
    if (code < 0x7f) {
      return code < LOW_GLYPHS.length() ? LOW_GLYPHS.charAt(code) : (char) code;
    }
    return switch (code) {
      case 0x7f -> '⌂';
      case 0xff -> ' ';
      default -> new String(new byte[] {(byte) code}, Charset.forName("IBM437")).charAt(0);
    };
  }
}
