package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.GptEntry;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableRepairs;

/** Whether the loaders that boards keep before the first partition are whole, and left alone. */
final class LoaderChecks {
  private static final int MAX_GAP_BYTES = 16 << 20;

  /** Rockchip's later stages, which a first partition at 1 MiB swallows whole. */
  private static final List<Long> LATER_STAGES = List.of(8L << 20, 12L << 20);

  private static final String COVERED = "loader-covered";

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  LoaderChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  /** Returns whether one lies where the GPT should, which explains any damage to that. */
  boolean run() throws IOException {
    if (survey.isIso() || (table.partitioned().isEmpty() && table.gpt().isEmpty())) {
      return false;
    }
    new GrubChecks(survey, findings).run();
    Extent gap = table.gap().intersection(new Extent(1, MAX_GAP_BYTES / table.sectorSize() - 1));
    List<Extent> gpt =
        table.hasProtectiveEntry() ? TableRepairs.gptPlaces(survey.disk()) : List.of();
    boolean any = false;
    for (Unpartitioned.Run run : new Unpartitioned(survey.disk()).search(gap).runs()) {
      long start = run.extent().start();
      if (run.content().isEmpty()) {
        continue;
      }
      Optional<Extent> own = gpt.stream().filter(place -> place.contains(start)).findFirst();
      if (own.isPresent()) {
        inGpt(run, own.get());
        return true;
      }
      if (!run.content().startsWith("GRUB")) {
        any = true;
        inGap(run);
      }
    }
    if (any) {
      swallowed();
    }
    return false;
  }

  private void inGpt(Unpartitioned.Run run, Extent place) {
    long start = run.extent().start();
    long room = (start - place.start()) * (table.sectorSize() / GptEntry.SIZE);
    boolean fits = room > 0 && table.gptVolumes().stream().allMatch(v -> v.number() <= room);
    findings.add(
        ERROR,
        COVERED,
        ("the " + run.content() + " at sector " + start + " lies in the GPT (" + place + "),")
            + " so that is damaged, and a tool that mends it erases the loader",
        fits
            ? "to keep both, shorten the entry array: echo table-length: " + room + " >> table"
            : "use an MBR table on this disk, or put the loader at another place that the board"
                + " reads");
  }

  private void inGap(Unpartitioned.Run run) throws IOException {
    int size = table.sectorSize();
    long start = run.extent().start();
    Optional<LoaderImage> image = LoaderImage.at(survey.disk(), start * size);
    long end = image.map(found -> start + (found.bytes() + size - 1) / size).orElse(0L);
    Optional<Place> first =
        Place.allIn(table).stream()
            .filter(p -> p.extent().start() == table.gap().end())
            .findFirst();
    String loader = "the " + run.content() + " at sector " + start;
    if (first.isPresent() && end > table.gap().end()) {
      covered(first.get(), loader + ", which ends in sector " + (end - 1));
    } else if (first.isPresent() && image.isEmpty() && run.extent().end() == table.gap().end()) {
      covered(first.get(), loader + ", whose data runs up to it without a break");
    } else if (image.isPresent() && !image.get().isWhole()) {
      findings.add(
          ERROR,
          "loader-cut",
          loader
              + " should end in sector "
              + (end - 1)
              + ", and is cut short or fails its checksum",
          "write the whole loader to gap again");
    }
  }

  private void swallowed() throws IOException {
    for (long offset : LATER_STAGES) {
      long lba = offset / table.sectorSize();
      for (Place place : Place.allIn(table)) {
        Extent extent = place.extent();
        // One that starts with a loader is there to guard them.
        if (lba < table.diskSectors()
            && extent.contains(lba)
            && Loader.startingWith(survey.sector(extent.start())).isEmpty()
            && !findings.has(COVERED)
            && isRockchip()) {
          Loader.startingWith(survey.sector(lba))
              .ifPresent(name -> covered(place, "the " + name + " at sector " + lba));
        }
      }
    }
  }

  private boolean isRockchip() throws IOException {
    return Loader.startingWith(survey.sector(0x8000 / table.sectorSize()))
        .filter(name -> name.startsWith("Rockchip"))
        .isPresent();
  }

  private void covered(Place place, String loader) {
    findings.add(
        ERROR,
        COVERED,
        place.name() + " starts at sector " + place.extent().start() + " and lies over " + loader,
        "make the partition anew behind the loader, and write the loader to gap again");
  }
}
