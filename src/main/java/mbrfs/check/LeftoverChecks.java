package mbrfs.check;

import static java.util.stream.Collectors.joining;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import mbrfs.codec.GptHeader;
import mbrfs.fs.FileSystem;
import mbrfs.fs.Signature;
import mbrfs.fs.Signature.Magic;
import mbrfs.fs.Signatures;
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
      survey.oldBootSector().ifPresent(this::bootSector);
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
    List<Magic> magics =
        headers.stream()
            .map(lba -> new Magic(lba * table.sectorSize(), GptHeader.MAGIC.length()))
            .toList();
    if (hidesLivePartition()) {
      findings.add(
          WARNING,
          CODE,
          cause + ", and it has a file system that the MBR lacks",
          "compare the output of mbrfs scan with table, to see which of the two is wanted");
    } else {
      erase(cause, "the old GPT's signature", magics);
    }
  }

  /** Then the GPT may be the only record of something that is still whole. */
  private boolean hidesLivePartition() throws IOException {
    for (Extent extent : survey.gptRanges()) {
      boolean free = table.dosPartitions().stream().noneMatch(p -> p.extent().overlaps(extent));
      if (free && survey.fileSystemIn(extent).isPresent()) {
        return true;
      }
    }
    return false;
  }

  private void bootSector(FileSystem old) {
    findings.add(
        WARNING,
        CODE,
        ("sector 0 is also the boot sector of " + old.description() + " on the whole disk,")
            + " so blkid, partx and Windows may show that in place of the partitions",
        "if its files are not wanted, "
            + (survey.bootCode() == BootCode.UNKNOWN
                ? "replace it: mbrfs bootstrap standard > bootstrap.bin"
                : "write zeros to bootstrap.bin and install the boot loader again"));
  }

  private void fileSystems() throws IOException {
    List<Signature> old = new ArrayList<>();
    for (Signature signature : Signatures.atStart(survey.disk(), 0, table.diskBytes())) {
      if (rivalsTable(signature)) {
        old.add(signature);
      }
    }
    if (old.isEmpty()) {
      return;
    }
    String names =
        old.stream().map(each -> each.fileSystem().description()).collect(joining(" and "));
    String cause =
        ("the whole disk has the signature of " + names)
            + " beside its table, so blkid may show that in place of the partitions";
    List<Magic> magics = old.stream().flatMap(each -> each.magics().stream()).toList();
    // Nobody keeps their work in an ISO.
    if (old.stream().noneMatch(LeftoverChecks::isIso) && !anyPartitionIsFormatted()) {
      findings.add(
          WARNING,
          CODE,
          cause,
          "no partition is formatted, so it may be what is wanted: copy its files elsewhere first,"
              + " or format a partition and run repair");
    } else if (mayHoldFiles(old) && ownerOf(magics).isEmpty()) {
      String offsets = magics.stream().map(magic -> " -o " + magic.offset()).collect(joining());
      findings.add(
          WARNING,
          CODE,
          cause,
          "it may still hold files, so copy out those that are wanted, and then run wipefs"
              + (" --backup --force" + offsets + " IMAGE"));
    } else {
      erase(cause, "the old signature of " + names, magics);
    }
  }

  private boolean mayHoldFiles(List<Signature> old) throws IOException {
    Extent disk = new Extent(0, table.diskSectors());
    for (Signature each : old) {
      FileSystem content = each.fileSystem();
      if (!isIso(each)
          && content.family() != FileSystem.Family.SWAP
          && each.seemsIntact()
          && RootFolder.namesIn(survey, disk, content).filter(Set::isEmpty).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Boot code keeps a parameter block that it finds, and mkudffs and mformat write a table whose
   * partition is the volume itself. A magic in a partition may be that partition's own.
   */
  private boolean rivalsTable(Signature signature) {
    long lba = signature.magics().get(0).offset() / table.sectorSize();
    return signature.fileSystem().bpb().isEmpty()
        && table.partitioned().stream().noneMatch(extent -> extent.start() == 0)
        && (isIso(signature)
            || table.partitioned().stream().noneMatch(extent -> extent.contains(lba)));
  }

  private static boolean isIso(Signature signature) {
    return signature.fileSystem().family() == FileSystem.Family.ISO;
  }

  private boolean anyPartitionIsFormatted() throws IOException {
    for (Extent extent : table.partitioned()) {
      if (survey.fileSystemIn(extent).isPresent()) {
        return true;
      }
    }
    return false;
  }

  private void erase(String cause, String what, List<Magic> magics) throws IOException {
    Optional<String> owner = ownerOf(magics);
    if (owner.isPresent()) {
      findings.add(
          WARNING,
          CODE,
          cause,
          owner.get()
              + ", so it is left alone; it is harmless while tools are told to go by the table");
      return;
    }
    List<Extent> sectors =
        magics.stream().map(magic -> new Extent(magic.offset() / table.sectorSize(), 1)).toList();
    Remedy remedy =
        new Remedy(
            "erase " + what,
            disk -> {
              for (Magic magic : magics) {
                disk.write(magic.offset(), new byte[magic.length()]);
              }
            });
    findings.add(
        WARNING,
        CODE,
        cause,
        "run repair, which erases only that signature",
        remedy.claiming(sectors));
  }

  private Optional<String> ownerOf(List<Magic> magics) throws IOException {
    for (Magic magic : magics) {
      long lba = magic.offset() / table.sectorSize();
      Optional<String> owner = lba == 0 ? Optional.of("the boot code") : owner(lba);
      if (owner.isPresent()) {
        return Optional.of("sector " + lba + " belongs to " + owner.get());
      }
    }
    return Optional.empty();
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

  private static String join(Set<Long> numbers, String glue) {
    return numbers.stream().map(String::valueOf).collect(joining(glue));
  }
}
