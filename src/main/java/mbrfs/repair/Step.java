package mbrfs.repair;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import mbrfs.check.Finding;
import mbrfs.disk.Patch;
import mbrfs.table.Extent;

/**
 * A remedy that has passed its rehearsal.
 *
 * @param bytes the length that the image must have for its patches
 */
public record Step(
    Finding finding, String action, long bytes, List<Patch> patches, int sectorSize) {
  /** Such as "chs-mismatch: compute part1's CHS anew (sector 0)". */
  public String line() {
    return finding.code() + ": " + action + " (" + sectors() + ")";
  }

  private String sectors() {
    List<Extent> runs = new ArrayList<>();
    for (long lba :
        patches.stream().map(p -> p.offset() / sectorSize).sorted().distinct().toList()) {
      int last = runs.size() - 1;
      if (last >= 0 && runs.get(last).end() == lba) {
        runs.set(last, new Extent(runs.get(last).start(), runs.get(last).sectors() + 1));
      } else {
        runs.add(new Extent(lba, 1));
      }
    }
    return runs.stream().map(Extent::toString).collect(Collectors.joining(", "));
  }
}
