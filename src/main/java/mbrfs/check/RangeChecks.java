package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.NOTE;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Entry;
import mbrfs.table.Conflict;
import mbrfs.table.EbrChain;
import mbrfs.table.EntryEditor;
import mbrfs.table.Extent;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableRepairs;
import mbrfs.table.TableSectors;

/** Whether the MBR's partitions lie apart and on the disk, and their chain of EBRs is whole. */
final class RangeChecks {
  /** Partitions that all overlap would otherwise give a line for each pair. */
  private static final int MAX_CONFLICTS = 500;

  private static final String BROKEN = "ebr-broken";
  private static final String SCAN = "mbrfs scan looks for the partitions that it led to";

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  RangeChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  void run() throws IOException {
    for (Conflict conflict : Conflict.in(table).stream().limit(MAX_CONFLICTS).toList()) {
      Partition partition = conflict.partition();
      switch (conflict.kind()) {
        case OVERLAP ->
            nested(
                "overlap", conflict, isFileInIso(conflict), "move or shrink one of them in table");
        case COVERS_TABLE ->
            nested(
                "covers-table",
                conflict,
                (survey.isIso() && partition.start() == 0) || survey.standsForUdf(partition),
                "move it or shrink it in table");
        case PAST_END -> pastEnd(conflict);
        case OUTSIDE_CONTAINER -> outside(conflict);
      }
    }
    for (EbrChain.Break at : table.chain().breaks()) {
      chainBreak(at);
    }
  }

  private boolean isFileInIso(Conflict conflict) throws IOException {
    Extent extent = conflict.partition().extent();
    for (Partition other : table.partitions()) {
      if (other.number() < conflict.partition().number()
          && other.extent().intersection(extent).equals(conflict.sectors())
          && !survey.nestInIso(other.extent(), extent)) {
        return false;
      }
    }
    return true;
  }

  private void nested(String code, Conflict conflict, boolean byDesign, String remedy) {
    if (byDesign) {
      findings.add(
          NOTE, code, conflict.description(), "leave it, as hybrid ISOs and UDF disks are made so");
    } else {
      findings.add(ERROR, code, conflict.description(), "do not format it; " + remedy);
    }
  }

  private void pastEnd(Conflict conflict) throws IOException {
    Partition partition = conflict.partition();
    long room = table.diskSectors() - partition.start();
    Optional<Extent> content = survey.statedExtent(partition.extent());
    boolean nothingLost =
        partition.entry().isExtended()
            ? table.chain().breaks().isEmpty()
                && table.chain().logicals().stream()
                    .allMatch(p -> p.extent().end() <= table.diskSectors())
            : survey.uncutContent(partition.extent()).isPresent();
    String file = partition.name() + ".sectors";
    if (nothingLost && room > 0) {
      findings.add(
          ERROR,
          "past-end",
          conflict.description(),
          "all that it holds is there, so run repair or write " + room + " to " + file,
          resizing(partition, room));
    } else {
      findings.add(
          ERROR,
          "past-end",
          conflict.description(),
          "get a whole copy of the image" + loss(content, file));
    }
  }

  private String loss(Optional<Extent> content, String file) {
    if (content.isEmpty()) {
      return ", or lower " + file + " if it is empty";
    }
    return content.get().end() > table.diskSectors()
        ? ", as its file system is cut too"
        : ", as it may have held more behind its file system, such as an overlay";
  }

  private void outside(Conflict conflict) {
    Partition container = table.containerOf(conflict.partition()).orElseThrow();
    long sectors = conflict.partition().extent().end() - container.start();
    String advice = "write " + sectors + " to " + container.name() + ".sectors";
    Extent gained = new Extent(container.start(), sectors).from(container.extent().end());
    boolean free =
        gained.end() <= table.diskSectors()
            && sectors <= Entry.MAX_LBA
            && table.partitions().stream()
                .noneMatch(p -> !p.isLogical() && p.extent().overlaps(gained));
    if (free) {
      findings.add(
          ERROR,
          BROKEN,
          conflict.description(),
          "run repair, or " + advice,
          resizing(container, sectors));
    } else {
      findings.add(
          ERROR,
          BROKEN,
          conflict.description(),
          "that cannot grow, so see whether " + conflict.partition().name() + " is too large");
    }
  }

  private static Remedy resizing(Partition partition, long sectors) {
    return new Remedy(
        "give " + partition.name() + " " + sectors + " sectors",
        disk -> new EntryEditor(disk, partition.number()).setSectors(sectors));
  }

  private void chainBreak(EbrChain.Break at) throws IOException {
    String link =
        (at.from() == 0
                ? "an extended partition starts at"
                : "the EBR in sector " + at.from() + " links to")
            + (" sector " + at.to());
    switch (at.problem()) {
      case LOOP -> loop(at, link + ", which was read before");
      case UNSIGNED -> unsigned(at.to(), link + ", which is no EBR (no 55 AA)");
      case PAST_END -> {
        // A container that is cut short has a finding of its own.
        if (containers().stream().noneMatch(container -> container.contains(at.to()))) {
          findings.add(ERROR, BROKEN, link + ", past the end of the image", SCAN);
        }
      }
      case TOO_LONG ->
          findings.add(
              ERROR,
              BROKEN,
              (link + ", beyond the limit of " + EbrChain.MAX_NUMBER + " partitions and ")
                  + (EbrChain.MAX_EBRS + " EBRs"),
              "remove some partitions to see the rest");
    }
  }

  private List<Extent> containers() {
    return table.partitions().stream()
        .filter(p -> p.entry().isExtended())
        .map(Partition::extent)
        .toList();
  }

  private void loop(EbrChain.Break at, String cause) {
    if (at.from() == 0) {
      findings.add(ERROR, "ebr-loop", cause, SCAN);
    } else {
      Remedy remedy =
          new Remedy(
              "end the chain in sector " + at.from(),
              disk -> TableRepairs.endChain(disk, at.from()));
      findings.add(ERROR, "ebr-loop", cause, "run repair, which ends the chain there", remedy);
    }
  }

  private void unsigned(long lba, String cause) throws IOException {
    Entry first = TableSectors.read(survey.disk(), lba).entries().get(0);
    Extent logical = new Extent(lba + first.start(), first.sectors());
    boolean isEbr =
        first.isUsed()
            && first.hasValidFlag()
            && first.start() > 0
            && containers().stream().anyMatch(container -> container.contains(logical));
    if (isEbr) {
      Remedy remedy =
          new Remedy("write 55 AA to sector " + lba, disk -> TableRepairs.sign(disk, lba));
      Extent sector = new Extent(lba, 1);
      findings.add(
          ERROR,
          BROKEN,
          cause,
          "it has a fitting entry all the same, so run repair",
          remedy.claiming(sector.without(survey.taken())));
    } else {
      findings.add(ERROR, BROKEN, cause, SCAN);
    }
  }
}
