package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.NOTE;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import mbrfs.codec.Entry;
import mbrfs.codec.Geometry;
import mbrfs.codec.PartitionType;
import mbrfs.table.ChsGeometry;
import mbrfs.table.Conflict;
import mbrfs.table.EntryEditor;
import mbrfs.table.Gpt;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableRepairs;

/** Whether sector 0 is an MBR, and its fields and those of the EBRs make sense. */
final class TableChecks {
  private static final int READ_ONLY_MARK = 0x5a5a;
  private static final int PHYSICAL_SECTOR = 4096;
  private static final String UNSIGNED =
      "sector 0 does not end in 55 AA, so firmware will not boot it and systems see no table";
  private static final String NO_TABLE_ADVICE =
      "if it had partitions, mbrfs scan looks for them; else write table to partition it";

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  TableChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  /** Adds the finding if it is. */
  boolean isForeign() {
    table
        .foreignLabel()
        .ifPresent(
            label ->
                findings.add(
                    WARNING,
                    "foreign-label",
                    "the disk has " + label.title() + " and no MBR, and mbrfs does not read that",
                    "list its partitions with parted; writing table would destroy it"));
    return table.foreignLabel().isPresent();
  }

  /** False, with the finding, for entries that nothing shows to be more than noise or remains. */
  boolean isReal() throws IOException {
    if (table.mbr().isSigned() || table.partitions().isEmpty()) {
      return true;
    }
    boolean real =
        table.hasProtectiveEntry()
            ? table.governingGpt().isPresent()
            : Conflict.in(table).isEmpty() && survey.wholeDisk().isEmpty();
    for (Partition partition : table.dosPartitions()) {
      real |= partition.start() > 0 && survey.fileSystemIn(partition.extent()).isPresent();
    }
    if (!real) {
      findings.add(ERROR, "no-signature", UNSIGNED, NO_TABLE_ADVICE);
    }
    return real;
  }

  void run() {
    signature();
    presence();
    table.slots().forEach(this::flag);
    Geometry geometry = ChsGeometry.of(table);
    for (Partition partition : table.partitions()) {
      // An ISO has a geometry of its own, which tools that add a partition do not keep.
      if (!partition.entry().isProtective() && !survey.isIso() && !survey.standsForUdf(partition)) {
        chs(partition, geometry);
        alignment(partition);
      }
    }
    if (table.kind() == PartitionTable.Kind.PARTITIONED
        && table.mbr().reserved() == READ_ONLY_MARK) {
      findings.add(
          WARNING,
          "read-only-mark",
          "the reserved word is 0x5a5a, which marks the disk read-only, though mbrfs can write it",
          "write 0 to reserved to clear the mark");
    }
  }

  private void signature() {
    if (table.mbr().isSigned()) {
      return;
    }
    if (!table.partitions().isEmpty()) {
      Remedy remedy = new Remedy("write 55 AA to sector 0", disk -> TableRepairs.sign(disk, 0));
      findings.add(
          ERROR, "no-signature", UNSIGNED, "run repair, or write 55aa to boot-signature", remedy);
    } else if (survey.wholeDisk().isPresent()) {
      String name = survey.wholeDisk().get().name();
      findings.add(
          WARNING, "no-signature", UNSIGNED, "use the image as the " + name + " volume that it is");
    } else if (table.gpt().flatMap(Gpt::header).isEmpty()) {
      findings.add(ERROR, "no-signature", UNSIGNED, NO_TABLE_ADVICE);
    }
  }

  private void presence() {
    if (table.kind() == PartitionTable.Kind.SUPERFLOPPY) {
      findings.add(
          NOTE,
          "superfloppy",
          "one " + survey.wholeDisk().orElseThrow().name() + " volume has the disk, with no table",
          "use the image itself with the file system's tools");
    } else if (table.kind() == PartitionTable.Kind.NO_TABLE && table.mbr().isSigned()) {
      findings.add(
          WARNING,
          "no-partitions",
          "bytes 446-509 hold code or data, not a table, and some firmware refuses such a disk",
          "keep boot code within 440 bytes, and write table");
    } else if (table.partitions().isEmpty() && table.mbr().isSigned() && table.gpt().isEmpty()) {
      findings.add(
          survey.bootCode() == BootCode.UNKNOWN ? WARNING : NOTE,
          "no-partitions",
          "the table is empty, and some firmware will not boot such a disk",
          "add a partition: echo ',,L,*' > table");
    }
  }

  private void flag(Partition partition) {
    Entry entry = partition.entry();
    if (!entry.hasValidFlag()) {
      findings.add(
          partition.isLogical() ? WARNING : ERROR,
          "bad-flag",
          partition.name()
              + " has the flag byte "
              + PartitionType.hex(entry.attributes())
              + ", not 0x00 or 0x80, for which systems may ignore the whole table",
          "run repair, or write 0 or 1 to " + partition.name() + ".active",
          new Remedy(
              "make " + partition.name() + "'s flag " + (entry.isActive() ? "0x80" : "0x00"),
              disk -> TableRepairs.cleanFlag(disk, partition.number())));
    }
  }

  private void chs(Partition partition, Geometry geometry) {
    if (ChsGeometry.agrees(partition, geometry)) {
      return;
    }
    String cause =
        (partition.name() + " has CHS " + partition.entry().first() + " to ")
            + (partition.entry().last() + " where its LBA means " + geometry.chs(partition.start()))
            + (" to " + geometry.chs(partition.extent().end() - 1))
            + ", which misleads old boot code";
    if (survey.sharesSectors(partition)) {
      findings.add(
          WARNING,
          "chs-mismatch",
          cause,
          "mend its overlap first, as the CHS may be what is right");
      return;
    }
    findings.add(
        WARNING,
        "chs-mismatch",
        cause,
        "run repair, or write " + partition.start() + " to " + partition.name() + ".start",
        new Remedy(
            "compute " + partition.name() + "'s CHS anew",
            disk -> new EntryEditor(disk, partition.number()).setStart(partition.start())));
  }

  private void alignment(Partition partition) {
    boolean aligned = partition.start() * table.sectorSize() % PHYSICAL_SECTOR == 0;
    if (!aligned && !partition.entry().isExtended()) {
      findings.add(
          NOTE,
          "misaligned",
          partition.name()
              + " starts at sector "
              + partition.start()
              + ", off a 4 KiB boundary, which is slow on flash and newer disks",
          "when you next make it, leave out its start in table");
    }
  }
}
