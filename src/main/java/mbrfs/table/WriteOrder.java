package mbrfs.table;

import java.util.Comparator;
import java.util.List;

/**
 * The order in which changed sectors must reach the image, so that a kill between two leaves a
 * table that can be read.
 *
 * <p>From the highest down, an EBR is mostly in place before the one that links to it, a GPT's
 * backup is whole again before its first copy is touched, and sector 0 changes last.
 */
public final class WriteOrder {
  private WriteOrder() {}

  /** Compares byte offsets. */
  public static Comparator<Long> between(PartitionTable before, PartitionTable after) {
    List<Extent> sooner = firstCopyToMend(before, after);
    List<Extent> old = before.gptCopies().map(gpt -> gpt.backup().sectors()).orElse(List.of());
    List<Extent> own = after.ownSectors();
    return Comparator.<Long>comparingInt(
            offset -> {
              long lba = offset / after.sectorSize();
              // A backup that is given up serves until no header points to it.
              return holds(sooner, lba) ? 0 : holds(old, lba) && !holds(own, lba) ? 2 : 1;
            })
        .thenComparing(Comparator.reverseOrder());
  }

  /** Where the backup is the only whole copy, it has to be the last to change. */
  private static List<Extent> firstCopyToMend(PartitionTable before, PartitionTable after) {
    boolean damaged = before.gptCopies().filter(gpt -> !gpt.first().isWhole()).isPresent();
    return after.gptCopies().filter(gpt -> damaged).map(g -> g.first().sectors()).orElse(List.of());
  }

  private static boolean holds(List<Extent> extents, long lba) {
    return extents.stream().anyMatch(extent -> extent.contains(lba));
  }
}
