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

  private static final int NON_FS_DATA = 0xda;
  private static final String COVERED = "loader-covered";
  private static final String REWRITE = ", and write the loader to gap again";

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;
  private boolean boardLoader;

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
        boardLoader = true;
        inGap(run);
      }
    }
    if (boardLoader) {
      swallowed();
    }
    return false;
  }

  /** Whether {@link #run} found one that a board's ROM starts, so that no BIOS is involved. */
  boolean sawBoardLoader() {
    return boardLoader;
  }

  private void inGpt(Unpartitioned.Run run, Extent place) {
    long start = run.extent().start();
    long room = (start - place.start()) * (table.sectorSize() / GptEntry.SIZE);
    boolean fits = room > 0 && table.gptVolumes().stream().allMatch(v -> v.number() <= room);
    String shorten = "echo table-length: " + room + " >> table";
    String advice =
        table.governingGpt().isEmpty()
            ? "no copy of it is whole, so mbrfs scan has to find the partitions; give its script"
                + (" the line table-length: " + room + ", to keep the loader")
            : "to keep both, shorten the entry array: " + shorten;
    findings.add(
        ERROR,
        COVERED,
        ("the " + run.content() + " at sector " + start + " lies in the GPT (" + place + "),")
            + " so that is damaged, and a tool that mends it erases the loader",
        fits
            ? advice
            : "use an MBR table on this disk, or put the loader at another place that the board"
                + " reads");
  }

  private void inGap(Unpartitioned.Run run) throws IOException {
    int size = table.sectorSize();
    long start = run.extent().start();
    Optional<LoaderImage> image = LoaderImage.at(survey.disk(), start * size);
    long end = image.map(found -> start + (found.bytes() + size - 1) / size).orElse(0L);
    Optional<Place> first = firstIntruder();
    String loader = "the " + run.content() + " at sector " + start;
    List<Extent> tables = survey.tablesIn(new Extent(start, Math.max(0, end - start)));
    if (first.isPresent() && end > first.get().extent().start()) {
      covered(first.get(), loader + ", which ends in sector " + (end - 1));
    } else if (!tables.isEmpty()) {
      findings.add(
          ERROR,
          COVERED,
          "the table has " + tables.get(0) + ", inside " + loader,
          "make the table anew with nothing before sector " + end + REWRITE);
    } else if (first.isPresent()
        && image.isEmpty()
        && run.extent().end() == first.get().extent().start()) {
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

  private Optional<Place> firstIntruder() throws IOException {
    Optional<Place> first = Optional.empty();
    for (Place place : Place.allIn(table)) {
      boolean earlier = first.isEmpty() || place.extent().start() < first.get().extent().start();
      first = earlier && !place.isWholeDisk() && !guards(place) ? Optional.of(place) : first;
    }
    return first;
  }

  /** Whether the partition is there to keep others off the loaders. */
  private boolean guards(Place place) throws IOException {
    Extent extent = place.extent();
    if (extent.start() >= table.diskSectors() || survey.fileSystemIn(extent).isPresent()) {
      return false;
    }
    return Loader.startingWith(survey.sector(extent.start())).isPresent()
        || extent.end() * table.sectorSize() <= MAX_GAP_BYTES
        || table.partitions().stream()
            .anyMatch(p -> p.extent().equals(extent) && p.entry().type() == NON_FS_DATA);
  }

  private void swallowed() throws IOException {
    for (long offset : LATER_STAGES) {
      long lba = offset / table.sectorSize();
      for (Place place : Place.allIn(table)) {
        Extent extent = place.extent();
        if (lba < table.diskSectors()
            && extent.contains(lba)
            && !guards(place)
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
        "make the partition anew behind the loader" + REWRITE);
  }
}
