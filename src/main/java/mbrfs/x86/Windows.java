package mbrfs.x86;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the accesses of a block that lie close together by one register, as those to a stack frame
 * do, so that their page is looked up once. It learns them while a region is written, and serves
 * when that is written again.
 */
final class Windows {
  /** Bytes at a distance from what a register held at the first access. */
  static final class Window {
    int low;
    int high;
    boolean writes;
    private final Segment segment;
    private int uses;

    private Window(Segment segment, int at) {
      this.segment = segment;
      low = at;
      high = at;
    }
  }

  /** One access, at such a distance. */
  record Use(Window window, int at, boolean isFirst) {}

  /** A wider one would too often lie in two pages. */
  private static final int WIDEST = 96;

  private final List<Use> uses = new ArrayList<>();
  private final @Nullable Window[] open = new Window[Reg.COUNT];

  /** How far each register has moved since its window was opened. */
  private final int[] moved = new int[Reg.COUNT];

  /** The next of the uses to serve, or -1 while they are learnt. */
  private int next = -1;

  /** False means that there is nothing to gain. */
  boolean startServing() {
    next = 0;
    return uses.stream().anyMatch(use -> !use.isFirst);
  }

  /** Null where the access has to find its page by itself. */
  @Nullable Use use(Operand place, boolean writes) {
    int base = place.register();
    if (base == Cpu.NONE || place.index() != Cpu.NONE || place.mask() != -1) {
      return null;
    }
    if (next >= 0) {
      Use use = uses.get(next++);
      return use.window.uses > 1 ? use : null;
    }
    Window window = open[base];
    if (window == null || !fits(window, place, place.value() + moved[base])) {
      window = new Window(place.segment(), place.value());
      open[base] = window;
      moved[base] = 0;
    }
    int at = place.value() + moved[base];
    // Compared by their differences, since offsets wrap.
    window.low = at - window.low < 0 ? at : window.low;
    window.high = at + place.size() - window.high > 0 ? at + place.size() : window.high;
    window.writes |= writes;
    uses.add(new Use(window, at, window.uses++ == 0));
    return null;
  }

  private static boolean fits(Window window, Operand place, int at) {
    return window.segment.equals(place.segment())
        && Math.abs((long) (at - window.low)) <= WIDEST
        && Math.abs((long) (window.high - at)) <= WIDEST;
  }

  void move(int register, int distance) {
    moved[register] += distance;
  }

  /** The register has got a value that bears no known relation to the one before. */
  void close(int register) {
    open[register] = null;
  }

  void closeAll() {
    Arrays.fill(open, null);
  }
}
