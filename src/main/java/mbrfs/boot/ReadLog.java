package mbrfs.boot;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import mbrfs.pc.bios.Drive;

/** Which sectors the guest has read. Their content is fetched again for those who ask. */
final class ReadLog {
  private static final int MAX_RUNS = 1 << 18;
  private static final int LONGEST_RUN = 2048;

  private record Run(Drive drive, long lba, int count) {}

  private final List<Run> runs = new ArrayList<>();
  private boolean whole = true;

  void add(Drive drive, long lba, int count) {
    Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
    if (last != null
        && last.drive == drive
        && last.lba + last.count == lba
        && last.count < LONGEST_RUN) {
      runs.set(runs.size() - 1, new Run(drive, last.lba, last.count + count));
    } else if (runs.size() < MAX_RUNS) {
      runs.add(new Run(drive, lba, count));
    } else {
      whole = false;
    }
  }

  /** Whether no read has been left out. */
  boolean isWhole() {
    return whole;
  }

  /** Passes what was read to a test, in runs of sectors, until that holds. */
  boolean anyMatch(Predicate<byte[]> test) {
    for (Run run : runs) {
      if (test.test(run.drive.read(run.lba, run.count))) {
        return true;
      }
    }
    return false;
  }
}
