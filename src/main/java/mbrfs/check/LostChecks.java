package mbrfs.check;

import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import mbrfs.fs.FileSystem;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;

/** Looks for file systems in the few unpartitioned places where tools would start a partition. */
final class LostChecks {
  private static final int MIB = 1 << 20;
  private static final int MAX_FOUND = 16;

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;
  private final long mib;
  private final NavigableSet<Long> starts = new TreeSet<>();
  private final List<Extent> taken = new ArrayList<>();

  LostChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
    this.mib = MIB / table.sectorSize();
  }

  void run() throws IOException {
    starts.addAll(List.of(32L, 34L, 40L, 63L, 64L, 128L, mib, 2 * mib, 4 * mib, 8 * mib, 16 * mib));
    for (Place place : Place.allIn(table)) {
      Optional<FileSystem> content = survey.fileSystemIn(place.extent());
      if (!place.isWholeDisk()) {
        take(place.extent());
      }
      if (content.isPresent()) {
        takeVolume(content.get(), place.extent());
      }
    }
    if (survey.isIso()) {
      takeVolume(survey.wholeDisk().orElseThrow(), new Extent(0, 1));
    }
    table.partitions().stream()
        .filter(partition -> partition.entry().isExtended())
        .forEach(container -> lookBehind(container.start()));
    survey.gptRanges().forEach(range -> starts.add(range.start()));
    // Where the disk ended before it grew.
    table.governingGpt().ifPresent(gpt -> lookBehind(Math.max(gpt.lba(), gpt.otherLba()) + 1));
    int found = 0;
    while (!starts.isEmpty() && found < MAX_FOUND) {
      long lba = starts.first();
      starts.remove(lba);
      found +=
          lba > 0 && lba < table.diskSectors() && isFree(new Extent(lba, 1)) && report(lba) ? 1 : 0;
    }
  }

  /** What lies in a file system is its content, even where that outgrew its partition. */
  private void takeVolume(FileSystem content, Extent place) throws IOException {
    VolumeStart volume = VolumeStart.of(content, survey.disk(), place.start() * table.sectorSize());
    if (!volume.sized()) {
      taken.add(place);
    } else if (volume.extent().end() > place.end() || place.start() == 0) {
      take(volume.extent());
    }
  }

  private boolean report(long lba) throws IOException {
    VolumeStart volume = VolumeStart.at(survey.disk(), lba * table.sectorSize()).orElse(null);
    // One that reaches into a partition is a remnant of an earlier layout.
    if (volume == null || !isFree(volume.extent())) {
      return false;
    }
    take(volume.extent());
    findings.noteLost(volume.extent());
    String where = volume.sized() ? "in " + volume.extent() : "from sector " + lba + " on";
    findings.add(
        WARNING,
        "lost-partition",
        volume.content().description() + " lies " + where + ", where the table has no partition",
        "if it is still needed, mbrfs scan prints a table that has it");
    return true;
  }

  private boolean isFree(Extent extent) {
    return taken.stream().noneMatch(extent::overlaps);
  }

  private void take(Extent extent) {
    taken.add(extent);
    lookBehind(extent.end());
  }

  private void lookBehind(long end) {
    starts.addAll(Strays.usualStartsBehind(end, table.sectorSize()));
  }
}
