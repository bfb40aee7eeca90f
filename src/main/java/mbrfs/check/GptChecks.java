package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.NOTE;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.List;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptHeader;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableException;
import mbrfs.table.TableRepairs;

/** Whether a GUID partition table is there, whole, and at one with the MBR and the disk's size. */
final class GptChecks {
  private static final String DAMAGED = "gpt-damaged";
  private static final int MIN_CODE_BYTES = 8;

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
    long madeFor = gpt.header().map(GptSize::madeFor).orElse(table.diskSectors());
    boolean governs = table.hasProtectiveEntry() || table.partitions().isEmpty();
    if (!holdsLoader && (madeFor <= table.diskSectors() || !governs)) {
      damage(gpt);
    }
    if (madeFor != table.diskSectors() && governs) {
      new GptSize(survey, findings, gpt.header().orElseThrow()).report();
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
    } else if (!fromFirst && mayHoldLoader()) {
      findings.add(
          severity,
          DAMAGED,
          cause + ", and other data is in its place, which may be a boot loader",
          "if that is not wanted, copy the file table out and write it back");
    } else {
      Remedy remedy =
          new Remedy("write the damaged copy anew from the other", TableRepairs::copyGpt);
      findings.add(
          severity,
          DAMAGED,
          cause,
          "gptN come from the sound copy, and repair mends the other from it",
          remedy.claiming(survey.unowned(TableRepairs.gptPlaces(survey.disk()))));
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

  /**
   * Unknown boot code may have its second stage anywhere. Without such code, only data that has
   * spared the header was aimed at its place.
   */
  private boolean mayHoldLoader() throws IOException {
    Disk mended = new Overlay(survey.disk());
    try {
      TableRepairs.copyGpt(mended);
    } catch (TableException e) {
      // The rehearsal says why.
      return false;
    }
    int size = table.sectorSize();
    int alien = 0;
    for (Extent place : TableRepairs.gptPlaces(survey.disk()).subList(0, 2)) {
      for (long lba = place.start(); lba < place.end(); lba++) {
        alien += isUnlike(survey.sector(lba), Bytes.of(mended.read(lba * size, size))) ? 1 : 0;
      }
    }
    return survey.bootCode() == BootCode.UNKNOWN
        ? alien > 0
        : alien > 1 && survey.sector(1).has(0, GptHeader.MAGIC);
  }

  /** False for what a few wrong bytes, or zeros, have made of the right sector. */
  private static boolean isUnlike(Bytes found, Bytes right) {
    int same = 0;
    int other = 0;
    for (int at = 0; at < found.length(); at++) {
      same += found.u8(at) != 0 && found.u8(at) == right.u8(at) ? 1 : 0;
      other += found.u8(at) != 0 && found.u8(at) != right.u8(at) ? 1 : 0;
    }
    return other >= MIN_CODE_BYTES && other > same;
  }

  private void range(Gpt.Volume volume, List<Gpt.Volume> earlier) throws IOException {
    if (volume.extent().end() > table.diskSectors() && !GptSize.endsWithContent(survey, volume)) {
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
