package mbrfs.scan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import mbrfs.codec.Entry;

/** Chooses the partitions to keep where an MBR cannot hold them all. */
record Selection(DosPlan plan, Report report) {
  /** As many as a usual GPT holds. */
  private static final int MAX_LOST = 128;

  /** The least first. Those without an EBR need a slot or a free sector. */
  private static final Comparator<Candidate> WORTH =
      Comparator.comparing((Candidate c) -> c.extent().end() <= Entry.MAX_LBA)
          .thenComparing(c -> c.find().isPresent())
          .thenComparing(Candidate::isByStrayEbr)
          .thenComparingLong(c -> c.extent().sectors())
          .thenComparingLong(c -> -c.start());

  /** In the order of the disk. */
  List<Candidate> thatFits(List<Candidate> all) throws IOException {
    List<Candidate> lost = all.stream().filter(Candidate::isLost).sorted(WORTH).toList();
    List<Candidate> kept = new ArrayList<>(all);
    int removed = 0;
    while (lost.size() - removed > MAX_LOST || plan.of(kept).isEmpty()) {
      kept.remove(lost.get(removed++));
    }
    // The last to go may have been the only obstacle, so the others get a second try.
    for (int i = removed - 1; i >= 0; i--) {
      kept.add(lost.get(i));
      kept.sort(Comparator.comparingLong(Candidate::start));
      if (lost.size() - i > MAX_LOST || plan.of(kept).isEmpty()) {
        kept.remove(lost.get(i));
        report.drop(lost.get(i), "an MBR has no room for it, and an EBR or a GPT no safe place");
      }
    }
    if (kept.stream().anyMatch(Candidate::isByStrayEbr)) {
      report.warn(
          "these partitions cannot all be from one table; if the EBRs are the older, use the"
              + " commented lines in place of the logical partitions");
    }
    return kept;
  }
}
