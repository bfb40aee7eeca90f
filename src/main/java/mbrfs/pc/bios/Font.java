package mbrfs.pc.bios;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.StringTokenizer;
import mbrfs.pc.Screen;

/** Code page 437 at any height, from the drawings in {@code font.txt}, which tells their form. */
final class Font {
  static final int GLYPHS = 256;

  private static final int ROWS = 8;
  private static final int ACCENT_ROWS = 2;

  /** The rows of a capital that are left when it makes room for an accent. */
  private static final int[] SQUEEZED = {0, 2, 3, 4, 6};

  private final Map<Character, byte[]> drawings = new HashMap<>();

  Font() {
    String[] lines = source().split("\n", -1);
    for (int i = 0; i < lines.length; i++) {
      if (lines[i].startsWith("draw ")) {
        draw(words(lines[i]), lines, i + 1);
      } else if (lines[i].startsWith("accent ")) {
        compose(words(lines[i]));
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

  private void draw(String[] names, String[] lines, int top) {
    for (int i = 1; i < names.length; i++) {
      drawings.put(names[i].charAt(0), new byte[ROWS]);
    }
    for (int y = 0; y < ROWS; y++) {
      String[] cells = words(lines[top + y]);
      for (int i = 1; i < names.length; i++) {
        String cell = cells[i - 1];
        int bits = Integer.parseInt(cell.replace('.', '0').replace('#', '1'), 2);
        // Narrower drawings go in the middle, and the last column parts a glyph from the next.
        drawing(names[i].charAt(0))[y] = (byte) (bits << (Byte.SIZE + 1 - cell.length()) / 2);
      }
    }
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

  private static String[] words(String line) {
    StringTokenizer tokens = new StringTokenizer(line);
    String[] words = new String[tokens.countTokens()];
    for (int i = 0; i < words.length; i++) {
      words[i] = tokens.nextToken();
    }
    return words;
  }

  private static String source() {
    try (InputStream in = Objects.requireNonNull(Font.class.getResourceAsStream("font.txt"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
