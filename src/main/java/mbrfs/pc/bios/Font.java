package mbrfs.pc.bios;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import mbrfs.pc.Screen;

/** Code page 437 at any height, from the drawings in {@code font.txt}, which tells their form. */
final class Font {
  static final int GLYPHS = 256;

  private static final String DRAW = "draw ";
  private static final int ROWS = 8;
  private static final int ACCENT_ROWS = 2;

  /** The rows of a capital that are left when it makes room for an accent. */
  private static final int[] SQUEEZED = {0, 2, 3, 4, 6};

  private final Map<Character, byte[]> drawings = new HashMap<>();

  Font() {
    String[] lines = source().split("\n", -1);
    for (int i = 0; i < lines.length; i++) {
      if (lines[i].startsWith(DRAW)) {
        draw(lines, i);
      } else if (lines[i].startsWith("accent ")) {
        compose(lines[i].split(" ", -1));
      }
    }
  }

  /** A byte for each line of each glyph, with the leftmost pixel highest. */
  byte[] render(int height) {
    byte[] bytes = new byte[GLYPHS * height];
    for (int code = 0; code < GLYPHS; code++) {
      byte[] drawing = drawings.get(Screen.glyph(code));
      for (int y = 0; y < height; y++) {
        bytes[code * height + y] =
            drawing == null ? (byte) BoxGlyphs.line(code, y, height) : drawing[y * ROWS / height];
      }
    }
    return bytes;
  }

  /** Each drawing starts in the column of its name. */
  private void draw(String[] lines, int top) {
    char[] names = lines[top].toCharArray();
    char[][] rows = new char[ROWS][];
    for (int y = 0; y < ROWS; y++) {
      rows[y] = lines[top + 1 + y].toCharArray();
    }
    for (int column = DRAW.length(); column < names.length; column++) {
      if (names[column] != ' ') {
        byte[] glyph = new byte[ROWS];
        for (int y = 0; y < ROWS; y++) {
          glyph[y] = pixels(rows[y], column);
        }
        drawings.put(names[column], glyph);
      }
    }
  }

  /** Narrower drawings go in the middle, and the last column parts a glyph from the next. */
  private static byte pixels(char[] row, int start) {
    int bits = 0;
    int end = start;
    for (; end < row.length && row[end] != ' '; end++) {
      bits = bits << 1 | (row[end] == '#' ? 1 : 0);
    }
    return (byte) (bits << (Byte.SIZE + 1 - (end - start)) / 2);
  }

  private void compose(String[] words) {
    byte[] accent = drawing(words[1].charAt(0));
    for (int i = 2; i < words.length; i++) {
      char letter = words[i].charAt(1);
      byte[] plain = drawing(letter);
      byte[] glyph = plain.clone();
      if (accent[0] != 0) {
        for (int y = 0; Character.isUpperCase(letter) && y < SQUEEZED.length; y++) {
          glyph[ACCENT_ROWS + y] = plain[SQUEEZED[y]];
        }
        System.arraycopy(accent, 0, glyph, 0, ACCENT_ROWS);
      }
      glyph[ROWS - 1] |= accent[ROWS - 1];
      drawings.put(words[i].charAt(0), glyph);
    }
  }

  private byte[] drawing(char name) {
    return Objects.requireNonNull(drawings.get(name));
  }

  private static String source() {
    try (InputStream in =
        Objects.requireNonNull(
            Font.class.getModule().getResourceAsStream("mbrfs/pc/bios/font.txt"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
