package mbrfs.pc.bios;

import java.util.Arrays;
import mbrfs.pc.Machine;
import mbrfs.pc.Screen;

/**
 * Characters in a graphics mode, whatever the page. Each is drawn in pixels for the guest, and kept
 * as a caption for the {@link Screen}.
 */
final class GraphicsCanvas implements Canvas {
  private static final int UPPER_HALF = 0x80;

  private final Machine machine;
  private final VideoData data;
  private final Pixels pixels;
  private final int height;

  GraphicsCanvas(Machine machine, VideoData data, Pixels pixels) {
    this.machine = machine;
    this.data = data;
    this.pixels = pixels;
    height = data.fontHeight();
    if (machine.screen.isGraphics()) {
      machine.screen.setLayout(Screen.MONO_TEXT, data.columns(), data.rows());
    }
  }

  /** Finds the glyph that the pixels make. */
  @Override
  public int cell(int page, int row, int column) {
    if (column >= data.columns()) {
      return 0;
    }
    byte[] shape = new byte[height];
    int colour = 0;
    for (int y = 0; y < height; y++) {
      int[] group = pixels.read(column, row * height + y);
      for (int x = 0; x < Pixels.GROUP; x++) {
        if (group[x] != 0) {
          shape[y] |= (byte) (0x80 >> x);
          colour = group[x];
        }
      }
    }
    machine.cpu.charge(Font.GLYPHS);
    for (int character = 0; character < Font.GLYPHS; character++) {
      if (Arrays.equals(shape, glyph(character))) {
        return colour << 8 | character;
      }
    }
    return 0;
  }

  @Override
  public void put(int page, int row, int column, int character, int attribute) {
    if (column >= data.columns()) {
      return;
    }
    byte[] glyph = glyph(character);
    boolean xor = pixels.isXor(attribute);
    for (int y = 0; y < height; y++) {
      int[] group = xor ? pixels.read(column, row * height + y) : new int[Pixels.GROUP];
      for (int x = 0; x < Pixels.GROUP; x++) {
        group[x] ^= (glyph[y] & 0x80 >> x) == 0 ? 0 : attribute;
      }
      pixels.write(column, row * height + y, group, 1);
    }
    // Drawn over itself in that way, a character is gone.
    setCaption(row, column, xor && caption(row, column) == character ? ' ' : character);
  }

  @Override
  public void copyRow(Area area, int from, int to) {
    for (int y = 0; y < height; y++) {
      pixels.copy(area.left(), from * height + y, to * height + y, area.columns());
    }
    for (int column = area.left(); column < area.left() + area.columns(); column++) {
      setCaption(to, column, caption(from, column));
    }
  }

  @Override
  public void clearRow(Area area, int row, int attribute) {
    for (int y = 0; y < height; y++) {
      pixels.fill(area.left(), row * height + y, area.columns(), Math.max(0, attribute));
    }
    for (int column = area.left(); column < area.left() + area.columns(); column++) {
      setCaption(row, column, ' ');
    }
  }

  private byte[] glyph(int character) {
    boolean upper = height == 8 && character >= UPPER_HALF;
    int font = data.pointer(upper ? VideoData.UPPER_FONT_VECTOR : VideoData.FONT_VECTOR);
    int index = upper ? character - UPPER_HALF : character;
    return machine.memory.bytes((font >>> 16) * 16 + (font + index * height & 0xffff), height);
  }

  private int caption(int row, int column) {
    return hasCaption(row, column) ? machine.memory.peek(captionAddress(row, column), 1) : ' ';
  }

  private void setCaption(int row, int column, int character) {
    machine.cpu.charge(1);
    if (hasCaption(row, column)) {
      machine.memory.poke(captionAddress(row, column), character);
    }
  }

  private boolean hasCaption(int row, int column) {
    Screen screen = machine.screen;
    return screen.isGraphics() && row < screen.rows() && column < screen.columns();
  }

  private int captionAddress(int row, int column) {
    return machine.screen.firstCell() + row * machine.screen.pitch() + 2 * column;
  }
}
