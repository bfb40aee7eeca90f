package mbrfs.disk;

import java.time.Instant;
import java.util.function.Supplier;

/**
 * Where a file had no hole for a long way, which is slow to learn: the host looks at every extent
 * up to the next hole, and tmpfs at every page. What is remembered can only pass a new hole off as
 * data, so the file's time is reason enough to keep it.
 */
final class LongRuns {
  private static final long MIN_BYTES = 16 << 20;

  private final Supplier<Instant> modified;
  private final Stretches data = new Stretches();
  private Instant asOf = Instant.MIN;

  LongRuns(Supplier<Instant> modified) {
    this.modified = modified;
  }

  /** The end of the run that an offset lies in, or else that offset. */
  synchronized long skip(long offset) {
    if (data.nextMissing(offset) > offset) {
      forgetIfWritten();
    }
    return data.nextMissing(offset);
  }

  synchronized void note(long from, long to) {
    if (to - from >= MIN_BYTES) {
      forgetIfWritten();
      data.add(from, to);
    }
  }

  synchronized void forget() {
    data.removeFrom(0);
  }

  private void forgetIfWritten() {
    Instant now = modified.get();
    if (!now.equals(asOf)) {
      forget();
      asOf = now;
    }
  }
}
