package mbrfs.cli;

import mbrfs.check.Sizes;
import mbrfs.codec.Printable;
import mbrfs.container.Meter;

/** A line on the terminal that follows a copy, once that has taken long enough to wonder. */
final class Progress implements Meter {
  private static final long INTERVAL_NANOS = 500_000_000;

  private final String name;
  private final long total;
  private final long started = System.nanoTime();
  private long due = started + INTERVAL_NANOS;
  private boolean shown;

  Progress(String name, long total) {
    this.name = name;
    this.total = total;
  }

  @Override
  public void reached(long bytes) {
    long now = System.nanoTime();
    if (now < due) {
      return;
    }
    due = now + INTERVAL_NANOS;
    if (Terminal.isAt(Terminal.ERROR)) {
      String share =
          total > 0 ? " of " + Sizes.human(total) + " (" + bytes * 100 / total + "%)" : "";
      String speed = Sizes.human((long) (bytes * 1e9 / (double) (now - started))) + "/s";
      System.err.print(
          "\r" + Printable.of(name) + ": " + Sizes.human(bytes) + share + ", " + speed + "\033[K");
      shown = true;
    }
  }

  @Override
  public void close() {
    if (shown) {
      System.err.print("\r\033[K");
    }
  }
}
