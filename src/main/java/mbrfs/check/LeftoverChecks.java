package mbrfs.check;

import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import mbrfs.codec.GptHeader;
import mbrfs.fs.FileSystem;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableRepairs;

/** Signatures of what the whole disk was before, which mislead the tools that still find them. */
final class LeftoverChecks {
  private static final String CODE = "leftover-signature";

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  LeftoverChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  void run() throws IOException {
    if (survey.hasDeadGpt() || table.gpt().isEmpty()) {
      gpt();
    }
    if (!table.partitioned().isEmpty() && !survey.isIso()) {
      fileSystems();
    }
  }

  private void gpt() throws IOException {
    TreeSet<Long> headers = new TreeSet<>();
    for (long lba : List.of(1L, table.diskSectors() - 1)) {
      Optional<GptHeader> header = TableRepairs.gptHeaderAt(survey.disk(), lba);
      if (header.isPresent()) {
        headers.add(lba);
        TableRepairs.gptHeaderAt(survey.disk(), header.get().otherLba())
            .ifPresent(other -> headers.add(other.lba()));
      }
    }
    if (survey.hasDeadGpt()) {
      headers.add(1L);
    }
    if (headers.isEmpty()) {
      return;
    }
    String cause =
        ("an old GPT has a header in sector " + join(headers, " and "))
            + ", on which gdisk and cloning tools stumble";
    if (table.partitions().isEmpty() && survey.wholeDisk().isEmpty()) {
      findings.add(
          WARNING, CODE, cause, "if its partitions are wanted, mbrfs scan brings them back");
      return;
    }
    List<Long> offsets = headers.stream().map(lba -> lba * table.sectorSize()).toList();
    if (hidesLivePartition()) {
      findings.add(
          WARNING,
          CODE,
          cause + ", and it has a file system that the MBR lacks",
          "compare the output of mbrfs scan with table, to see which of the two is wanted");
    } else {
      erase(cause, "the old GPT's signature", offsets, GptHeader.MAGIC.length());
    }
  }

  /** Then the GPT may be the only record of something that is still whole. */
  private boolean hidesLivePartition() throws IOException {
    for (var volume : table.gptVolumes()) {
      Extent extent = volume.extent();
      boolean free = table.dosPartitions().stream().noneMatch(p -> p.extent().overlaps(extent));
      if (free && survey.fileSystemIn(extent).isPresent()) {
        return true;
      }
    }
    return false;
  }

  private void fileSystems() throws IOException {
    Optional<FileSystem> old =
        survey.wholeDisk().filter(found -> found.family() == FileSystem.Family.ISO);
    if (old.isPresent()) {
      erase(
          "the whole disk has the signature of "
              + old.get().description()
              + " beside its table, so blkid may show that in place of the partitions",
          "the old " + old.get().name() + " signature",
          List.of(0x8001L),
          5);
    }
  }

  private void erase(String cause, String what, List<Long> offsets, int length) throws IOException {
    List<Extent> sectors = new ArrayList<>();
    for (long offset : offsets) {
      long lba = offset / table.sectorSize();
      Optional<String> owner = lba == 0 ? Optional.of("the boot code") : owner(lba);
      if (owner.isPresent()) {
        findings.add(
            WARNING,
            CODE,
            cause,
            ("sector " + lba + " belongs to " + owner.get() + ", so it is left alone;")
                + " it is harmless while tools are told to go by the table");
        return;
      }
      sectors.add(new Extent(lba, 1));
    }
    Remedy remedy =
        new Remedy(
            "erase " + what,
            disk -> {
              for (long offset : offsets) {
                disk.write(offset, new byte[length]);
              }
            });
    findings.add(
        WARNING,
        CODE,
        cause,
        "run repair, which erases only that signature",
        remedy.claiming(sectors));
  }

  /** What a file system leaves unused at its partition's end belongs to nobody. */
  private Optional<String> owner(long lba) throws IOException {
    for (Place place : Place.allIn(table)) {
      if (survey.statedExtent(place.extent()).orElse(place.extent()).contains(lba)) {
        return Optional.of(place.isWholeDisk() ? "its file system" : place.name());
      }
    }
    return Optional.empty();
  }

  private static String join(TreeSet<Long> numbers, String glue) {
    return numbers.stream().map(String::valueOf).collect(Collectors.joining(glue));
  }
}
