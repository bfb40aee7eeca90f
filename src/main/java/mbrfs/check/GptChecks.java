package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.NOTE;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.GptHeader;
import mbrfs.table.DiskEnd;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableRepairs;

/** Whether a GUID partition table is there, whole, and at one with the MBR and the disk's size. */
final class GptChecks {
  private static final String DAMAGED = "gpt-damaged";

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  GptChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  /** A loader that lies in the GPT explains its damage, and must not be mended away. */
  void run(boolean holdsLoader) throws IOException {
    if (table.gpt().isEmpty() || survey.hasDeadGpt()) {
      return;
    }
    Gpt gpt = table.gpt().get();
    presence(gpt);
    long madeFor =
        gpt.header().map(h -> Math.max(h.lba(), h.otherLba()) + 1).orElse(table.diskSectors());
    if (!holdsLoader && (madeFor <= table.diskSectors() || !table.hasProtectiveEntry())) {
      damage(gpt);
    }
    if (madeFor != table.diskSectors() && table.hasProtectiveEntry()) {
      size(madeFor, gpt.header().orElseThrow());
    }
    List<Gpt.Volume> volumes = table.gptVolumes();
    for (int i = 0; i < volumes.size(); i++) {
      range(volumes.get(i), volumes.subList(0, i));
    }
  }

  private void presence(Gpt gpt) {
    if (!table.dosPartitions().isEmpty()) {
      findings.add(
          survey.isIso() ? NOTE : WARNING,
          "hybrid-gpt",
          "the disk has both a GPT and MBR partitions, and systems differ on which counts"
              + (survey.isIso() ? "" : strays()),
          "gptN and partN show both, so keep the two in step");
    } else if (gpt.header().isPresent() && !table.hasProtectiveEntry()) {
      String cause = "the GPT has no protective entry in sector 0, so systems ignore it";
      if (table.kind() == PartitionTable.Kind.PARTITIONED) {
        Remedy remedy = new Remedy("write the protective entry", TableRepairs::protectGpt);
        findings.add(ERROR, DAMAGED, cause, "run repair, which writes one", remedy);
      } else {
        findings.add(ERROR, DAMAGED, cause, "other data is in its place, so see which is wanted");
      }
    } else if (gpt.header().isPresent()) {
      findings.add(
          NOTE,
          "gpt",
          "this is a GPT disk, whose partitions are gpt1 and up",
          "change it through table or the gptN files");
    }
  }

  private String strays() {
    List<Extent> volumes = table.gptVolumes().stream().map(Gpt.Volume::extent).toList();
    List<String> names =
        table.dosPartitions().stream()
            .filter(partition -> !volumes.contains(partition.extent()))
            .map(Partition::name)
            .toList();
    return names.isEmpty() ? "" : " (no GPT entry matches " + String.join(", ", names) + ")";
  }

  private void damage(Gpt gpt) throws IOException {
    if (gpt.damage().isEmpty()) {
      return;
    }
    boolean fromFirst = gpt.header().filter(header -> header.lba() == 1).isPresent();
    Finding.Severity severity = fromFirst || !table.hasProtectiveEntry() ? WARNING : ERROR;
    String cause = "in the GPT, " + String.join(", and ", gpt.damage());
    if (gpt.header().isEmpty()) {
      findings.add(severity, DAMAGED, cause, "mbrfs scan looks for the partitions");
    } else if (!TableRepairs.hasOneWholeCopy(table)) {
      findings.add(
          severity,
          DAMAGED,
          cause,
          "to keep the partitions that the file table shows, copy it out and write it back");
    } else if (runsOn()) {
      findings.add(
          severity,
          DAMAGED,
          cause + ", and the data in its place goes on behind it, as a boot loader would",
          "see in layout what lies there, before any tool mends the GPT");
    } else {
      Remedy remedy =
          new Remedy("write the damaged copy anew from the other", TableRepairs::copyGpt);
      findings.add(
          severity,
          DAMAGED,
          cause,
          "gptN come from the sound copy, and repair mends the other from it",
          remedy.claiming(unowned(TableRepairs.gptPlaces(survey.disk()))));
    }
  }

  /** Whether what damaged the first copy was put there on purpose. */
  private boolean runsOn() throws IOException {
    Extent array = TableRepairs.gptPlaces(survey.disk()).get(1);
    return table.ownSectors().stream().noneMatch(array::equals)
        && array.start() > 0
        && table.gap().contains(array.end())
        && !survey.sector(array.end() - 1).isZero()
        && !survey.sector(array.end()).isZero();
  }

  /** Those parts that no partition or file system has taken since. */
  private List<Extent> unowned(List<Extent> places) throws IOException {
    List<Extent> taken = survey.taken();
    return places.stream().flatMap(place -> place.without(taken).stream()).toList();
  }

  private void size(long madeFor, GptHeader header) throws IOException {
    long sectors = table.diskSectors();
    String difference = Sizes.human(Math.abs(madeFor - sectors) * table.sectorSize());
    String cause =
        "the GPT was made for a disk of " + madeFor + " sectors, and the image has " + sectors;
    long dataEnd = survey.taken().stream().mapToLong(Extent::end).max().orElse(0);
    if (madeFor < sectors && survey.isIso()) {
      findings.add(NOTE, "gpt-size", cause, "to partition the rest, write +0 to image-size");
    } else if (madeFor < sectors) {
      findings.add(
          WARNING,
          "gpt-size",
          cause + ", so its backup is not at the end, and " + difference + " are out of reach",
          "run repair, which moves it as sgdisk -e does",
          moving(sectors).claiming(oldBackupAtEnd()));
    } else if (dataEnd > sectors || header.lba() != 1) {
      findings.add(
          ERROR,
          "gpt-size",
          cause + ": " + difference + " are missing, and data with them",
          "get a whole copy of the image");
    } else {
      long least = Math.max(sectors, new DiskEnd(survey.disk()).leastSectors(dataEnd));
      findings.add(
          ERROR,
          "gpt-size",
          cause
              + ": "
              + difference
              + " were cut off with its backup, so systems may see no partitions",
          "run repair, which writes a new backup behind them",
          moving(least).needing(least * table.sectorSize()));
    }
  }

  private Remedy moving(long sectors) {
    String action =
        sectors > table.diskSectors()
            ? "make the image " + (sectors - table.diskSectors()) + " sectors longer, and put"
            : "put";
    return new Remedy(
        action + " the GPT's backup at the end", disk -> new DiskEnd(disk).moveTo(disk, sectors));
  }

  /** A card that an image is written to may have had a GPT before. */
  private List<Extent> oldBackupAtEnd() throws IOException {
    Optional<GptHeader> old = TableRepairs.gptHeaderAt(survey.disk(), table.diskSectors() - 1);
    return unowned(
        old
            .filter(header -> header.entriesLba() > 1 && header.entriesLba() < header.lba())
            .map(header -> new Extent(header.entriesLba(), header.lba() + 1 - header.entriesLba()))
            .stream()
            .toList());
  }

  private void range(Gpt.Volume volume, List<Gpt.Volume> earlier) throws IOException {
    if (volume.extent().end() > table.diskSectors()) {
      findings.add(
          ERROR,
          "past-end",
          volume.name() + " (" + volume.extent() + ") runs past the end of the disk",
          "get a whole copy of the image");
    }
    for (Gpt.Volume other : earlier) {
      if (other.extent().overlaps(volume.extent())) {
        findings.add(
            survey.nestInIso(other.extent(), volume.extent()) ? NOTE : ERROR,
            "overlap",
            volume.name() + " overlaps " + other.name(),
            "do not format either; unless this is an ISO, move one in the file table");
        return;
      }
    }
  }
}
