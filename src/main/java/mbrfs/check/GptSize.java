package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.NOTE;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptHeader;
import mbrfs.disk.Disk;
import mbrfs.table.DiskEnd;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableRepairs;

/** What it means that a GPT was made for a disk of another size, and how to make it fit. */
final class GptSize {
  private static final String CODE = "gpt-size";

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;
  private final GptHeader header;
  private final long sectors;

  GptSize(Survey survey, Findings findings, GptHeader header) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
    this.header = header;
    this.sectors = table.diskSectors();
  }

  static long madeFor(GptHeader header) {
    return Math.max(header.lba(), header.otherLba()) + 1;
  }

  static long backupSectors(Survey survey, GptHeader header) {
    return TableRepairs.arraySectors(survey.disk(), header) + 1;
  }

  /** Whether it is the only partition that was cut, and that behind its file system. */
  static boolean endsWithContent(Survey survey, Gpt.Volume volume) throws IOException {
    PartitionTable table = survey.table();
    List<Extent> cut =
        table.partitioned().stream().filter(e -> e.end() > table.diskSectors()).toList();
    return cut.equals(List.of(volume.extent()))
        && table.governingGpt().filter(h -> madeFor(h) > table.diskSectors()).isPresent()
        && survey.uncutContent(volume.extent()).isPresent();
  }

  void report() throws IOException {
    long madeFor = madeFor(header);
    String difference = Sizes.human(Math.abs(madeFor - sectors) * table.sectorSize());
    String cause =
        "the GPT was made for a disk of " + madeFor + " sectors, and the image has " + sectors;
    if (madeFor > sectors) {
      cut(cause + ": " + difference);
    } else if (survey.isIso()) {
      findings.add(NOTE, CODE, cause, "to partition the rest, write +0 to image-size");
    } else {
      List<Extent> old = oldBackupAtEnd();
      findings.add(
          WARNING,
          CODE,
          cause + ", so its backup is not at the end, and " + difference + " are out of reach",
          "run repair, which moves it as sgdisk -e does",
          moving(sectors, old).claiming(old));
    }
  }

  private void cut(String amount) throws IOException {
    String cause = amount + " were cut off with its backup, so systems may see no partitions";
    for (Gpt.Volume volume : table.gptVolumes()) {
      if (endsWithContent(survey, volume)) {
        findings.add(
            ERROR,
            CODE,
            cause,
            (volume.name() + " is cut too, but its file system is all there, so run repair,")
                + " which ends the partition with that and writes a new backup",
            shortening(volume));
        return;
      }
    }
    if (dataEnd() > sectors || header.lba() != 1) {
      findings.add(
          ERROR,
          CODE,
          amount + " are missing, and data with them",
          "get a whole copy of the image");
    } else {
      long least = Math.max(sectors, new DiskEnd(survey.disk()).leastSectors(dataEnd()));
      findings.add(
          ERROR,
          CODE,
          cause,
          "run repair, which writes a new backup behind them",
          moving(least, List.of()).needing(least * table.sectorSize()));
    }
  }

  private long dataEnd() throws IOException {
    return survey.taken().stream().mapToLong(Extent::end).max().orElse(1);
  }

  private Remedy shortening(Gpt.Volume volume) throws IOException {
    Extent content = survey.statedExtent(volume.extent()).orElseThrow();
    long least = Math.max(sectors, content.end() + backupSectors(survey, header));
    return new Remedy(
            "give " + volume.name() + " " + content.sectors() + " sectors, " + action(least),
            disk -> TableRepairs.endGptWith(disk, volume, content.sectors()))
        .claiming(List.of(backupAt(least)))
        .needing(least * table.sectorSize());
  }

  private Remedy moving(long end, List<Extent> oldBackup) {
    return new Remedy(
        action(end),
        disk -> {
          requireUnused(disk, backupAt(end), oldBackup);
          new DiskEnd(disk).moveTo(disk, end);
        });
  }

  private String action(long end) {
    return (end > sectors ? "make the image " + (end - sectors) + " sectors longer, and " : "")
        + "put the GPT's backup at the end";
  }

  private Extent backupAt(long end) {
    long count = backupSectors(survey, header);
    return new Extent(end - count, count);
  }

  /** Zeros are in use too, where they are the end of a file system. */
  private void requireUnused(Disk disk, Extent place, List<Extent> oldBackup) throws IOException {
    Optional<VolumeStart> stray =
        Strays.first(disk, new Extent(0, place.end()).from(dataEnd()), place);
    if (stray.isPresent()) {
      throw new Remedy.Unsafe(
          Strays.describe(stray.get()) + ", and reaches there; write +1M to image-size instead");
    }
    int size = table.sectorSize();
    for (Extent free : place.without(oldBackup)) {
      for (Extent rest : free.without(table.ownSectors())) {
        if (!Bytes.of(disk.read(rest.start() * size, (int) rest.sectors() * size)).isZero()) {
          throw new Remedy.Unsafe(
              "its place holds data; +1M to image-size keeps that, and +0 overwrites it");
        }
      }
    }
  }

  /** A card that an image is written to may have had a GPT before. */
  private List<Extent> oldBackupAtEnd() throws IOException {
    return survey.unowned(
        TableRepairs.gptHeaderAt(survey.disk(), sectors - 1)
            .filter(old -> old.entriesLba() > 1 && old.entriesLba() < old.lba())
            .map(old -> new Extent(old.entriesLba(), old.lba() + 1 - old.entriesLba()))
            .stream()
            .toList());
  }
}
