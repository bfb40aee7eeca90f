package mbrfs.boot;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import mbrfs.pc.Machine;
import mbrfs.pc.Screen;
import mbrfs.x86.Memory;

/** Looks for the expected texts in each part of the screen just before that is written over. */
final class TextWatch implements Memory.Watcher {
  private static final int NOWHERE = -1;

  private final Machine machine;
  private final Screen screen;
  private final Set<String> sought;
  private final Set<String> seen = new HashSet<>();

  /** The top of the screen that was last looked at whole, until something is written. */
  private int lookedAt = NOWHERE;

  private int lastWritten = Integer.MIN_VALUE;

  TextWatch(Machine machine, List<String> texts) {
    this.machine = machine;
    screen = machine.screen;
    sought = new HashSet<>(texts);
    if (!texts.isEmpty()) {
      machine.memory.watchWrites(Screen.MONO_TEXT, Screen.COLOUR_TEXT + Screen.SIZE, this);
      screen.watch(this::look);
    }
  }

  Set<String> seen() {
    return seen;
  }

  @Override
  public void writing(int physical, int length) {
    if (sought.isEmpty() || machine.isInTrial()) {
      return;
    }
    lookedAt = NOWHERE;
    if (length > 1 || physical % 2 == 0) {
      int first = cellAt(physical);
      // Half of a new text and half of the one that it replaces spell nothing that was shown.
      search(first, cellAt(physical + length - 1), first == lastWritten + 1 ? first : 0);
      lastWritten = cellAt(physical + length - 1);
    }
  }

  private void search(int first, int last, int earliestStart) {
    for (String text : screen.isBlanked() ? Set.<String>of() : sought) {
      int from = Math.max(Math.max(0, earliestStart), first - text.length() + 1);
      int to = Math.min(last, screen.columns() * screen.rows() - text.length());
      for (int cell = from; cell <= to; cell++) {
        if (isAt(text, cell)) {
          seen.add(text);
        }
      }
    }
    sought.removeAll(seen);
  }

  /** Looks at the whole screen, which may be about to show another part of memory. */
  private void look() {
    if (lookedAt != screen.firstCell() && !machine.isInTrial()) {
      search(0, screen.rows() * screen.columns(), 0);
      lookedAt = screen.firstCell();
    }
  }

  /** Cells are numbered as they are read, so that a text may wrap. */
  private int cellAt(int physical) {
    int offset = physical - screen.firstCell();
    int pitch = Math.max(2, screen.pitch());
    return Math.floorDiv(offset, pitch) * screen.columns()
        + Math.min(screen.columns() - 1, Math.floorMod(offset, pitch) / 2);
  }

  private boolean isAt(String text, int first) {
    for (int i = 0; i < text.length(); i++) {
      int cell = first + i;
      int offset = cell / screen.columns() * screen.pitch() + cell % screen.columns() * 2;
      int content = machine.memory.peek(screen.firstCell() + offset, 2);
      boolean hidden = !screen.isGraphics() && content >> 12 == (content >> 8 & 0xf);
      if ((hidden ? ' ' : Screen.glyph(content)) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }
}
