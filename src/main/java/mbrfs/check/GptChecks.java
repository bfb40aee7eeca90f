package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.NOTE;
import static mbrfs.check.Finding.Severity.WARNING;

import java.util.List;
import mbrfs.codec.GptHeader;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/** Whether a GUID partition table is there, whole, and at one with the MBR. */
final class GptChecks {
  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  GptChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  void run() {
    table.gpt().ifPresent(this::presence);
    table.gpt().ifPresent(this::damage);
    List<Gpt.Volume> volumes = table.gptVolumes();
    for (int i = 0; i < volumes.size(); i++) {
      range(volumes.get(i), volumes.subList(0, i));
    }
  }

  private void presence(Gpt gpt) {
    boolean hybrid = table.partitions().stream().anyMatch(p -> !p.entry().isProtective());
    if (hybrid) {
      findings.add(
          survey.isIso() ? NOTE : WARNING,
          "hybrid-gpt",
          "the disk has both a GPT and MBR partitions, and systems differ on which counts"
              + (survey.isIso() ? "" : strays()),
          "gptN and partN show both, so keep the two in step");
    } else if (!table.hasProtectiveEntry()) {
      findings.add(
          ERROR,
          "gpt-damaged",
          "the GPT has no protective entry in sector 0, so systems ignore it",
          "have gdisk write the table again");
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

  private void damage(Gpt gpt) {
    if (!gpt.damage().isEmpty()) {
      boolean readable = gpt.header().isPresent();
      boolean fromFirst = readable && gpt.header().get().lba() == 1;
      findings.add(
          fromFirst || !table.hasProtectiveEntry() ? WARNING : ERROR,
          "gpt-damaged",
          "in the GPT, " + String.join(", and ", gpt.damage()),
          readable
              ? "gptN come from the sound copy; " + mending(gpt.header().get())
              : "restore it from a backup, or search for the partitions with testdisk");
    }
  }

  /** Not by sfdisk, which drops a hybrid's MBR entries and puts a moved array back. */
  private String mending(GptHeader sound) {
    if (sound.otherLba() >= table.diskSectors()) {
      return "the image is cut, so get a whole copy, or write a size to image-size for a new"
          + " backup";
    }
    return table.hasProtectiveEntry()
        ? "to mend both, copy the file table out and write it back"
        : "writing any gptN field mends both";
  }

  private void range(Gpt.Volume volume, List<Gpt.Volume> earlier) {
    if (volume.extent().end() > table.diskSectors()) {
      findings.add(
          ERROR,
          "past-end",
          volume.name() + " (" + volume.extent() + ") runs past the end of the disk",
          "get a whole copy of the image");
    }
    earlier.stream()
        .filter(other -> other.extent().overlaps(volume.extent()))
        .findFirst()
        .ifPresent(
            other ->
                findings.add(
                    survey.isIso() ? NOTE : ERROR,
                    "overlap",
                    volume.name() + " overlaps " + other.name(),
                    "do not format either; unless this is an ISO, move one in the file table"));
  }
}
