package mbrfs.pc;

import java.util.ArrayDeque;
import java.util.Deque;

/** One counter of the 8254. Times are in cycles of its 1.193 MHz input. */
final class PitChannel {
  private static final int FULL_COUNT = 0x1_0000;
  private static final int LOW_ONLY = 1;
  private static final int HIGH_ONLY = 2;
  private static final int RATE = 2;
  private static final int SQUARE_WAVE = 3;

  private final Deque<Integer> latched = new ArrayDeque<>();
  private int control = 0x34;
  private int reload = FULL_COUNT;
  private long start;
  private boolean counting = true;
  private int lowByte = -1;
  private boolean readHighNext;

  void configure(int word) {
    control = word & 0x3f;
    counting = false;
    lowByte = -1;
    readHighNext = false;
    latched.clear();
  }

  void write(int value, long now) {
    if (access() == LOW_ONLY || access() == HIGH_ONLY) {
      begin(access() == LOW_ONLY ? value : value << 8, now);
    } else if (lowByte < 0) {
      lowByte = value;
    } else {
      begin(value << 8 | lowByte, now);
      lowByte = -1;
    }
  }

  private void begin(int count, long now) {
    reload = count == 0 ? FULL_COUNT : count;
    counting = true;
    restart(now);
  }

  void restart(long now) {
    start = now;
  }

  void latchStatus(long now) {
    latched.addFirst((output(now) ? 0x80 : 0) | control);
  }

  void latchCount(long now) {
    if (latched.isEmpty()) {
      if (access() != HIGH_ONLY) {
        latched.add(count(now) & 0xff);
      }
      if (access() != LOW_ONLY) {
        latched.add(count(now) >> 8 & 0xff);
      }
    }
  }

  int read(long now) {
    if (!latched.isEmpty()) {
      return latched.remove();
    }
    boolean high = access() == HIGH_ONLY || access() != LOW_ONLY && readHighNext;
    readHighNext = !readHighNext;
    return high ? count(now) >> 8 : count(now);
  }

  boolean output(long now) {
    long elapsed = now - start;
    return switch (mode()) {
      case 0, 1 -> counting && elapsed >= reload;
      case RATE -> elapsed % reload != reload - 1;
      case SQUARE_WAVE -> elapsed % reload < (reload + 1) / 2;
      default -> elapsed != reload;
    };
  }

  /** When the output next rises, or -1 if it never does. */
  long nextEdge(long now) {
    if (counting && (mode() == RATE || mode() == SQUARE_WAVE)) {
      return now + reload - (now - start) % reload;
    }
    return counting && now < start + reload ? start + reload : -1;
  }

  private int count(long now) {
    long elapsed = now - start;
    return switch (mode()) {
      case RATE -> (int) (reload - elapsed % reload);
      case SQUARE_WAVE -> (int) (reload - 2 * elapsed % reload);
      default -> (int) (reload - elapsed);
    };
  }

  private int access() {
    return control >> 4;
  }

  private int mode() {
    int mode = control >> 1 & 7;
    return mode > 5 ? mode - 4 : mode;
  }
}
