package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.NOTE;
import static mbrfs.check.Finding.Severity.WARNING;

import mbrfs.codec.Entry;
import mbrfs.codec.Geometry;
import mbrfs.codec.PartitionType;
import mbrfs.table.ChsGeometry;
import mbrfs.table.Conflict;
import mbrfs.table.EbrChain;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/** Whether the MBR and the EBRs make sense in themselves. */
final class TableChecks {
  private static final int READ_ONLY_MARK = 0x5a5a;
  private static final int PHYSICAL_SECTOR = 4096;

  /** Partitions that all overlap would otherwise give a line for each pair. */
  private static final int MAX_CONFLICTS = 500;

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  TableChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  void run() {
    signature();
    presence();
    table.slots().forEach(this::flag);
    Geometry geometry = ChsGeometry.of(table);
    for (Partition partition : table.partitions()) {
      if (!partition.entry().isProtective()) {
        chs(partition, geometry);
        alignment(partition);
      }
    }
    Conflict.in(table).stream().limit(MAX_CONFLICTS).forEach(this::conflict);
    table.chain().breaks().forEach(this::chainBreak);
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
    boolean empty = table.partitions().isEmpty();
    findings.add(
        empty && survey.wholeDisk().isPresent() ? WARNING : ERROR,
        "no-signature",
        "sector 0 does not end in 55 AA, so firmware will not boot it and systems see no table",
        survey
            .wholeDisk()
            .filter(fileSystem -> empty)
            .map(fileSystem -> "use the image as the " + fileSystem.name() + " volume that it is")
            .orElse(empty ? "write table to partition it" : "write 55aa to boot-signature"));
  }

  private void presence() {
    if (table.kind() == PartitionTable.Kind.SUPERFLOPPY) {
      findings.add(
          NOTE,
          "superfloppy",
          "one " + survey.wholeDisk().orElseThrow().name() + " volume has the disk, with no table",
          "use the image itself with the file system's tools");
    } else if (table.kind() == PartitionTable.Kind.NO_TABLE) {
      findings.add(
          WARNING,
          "no-partitions",
          "bytes 446-509 hold code or data, not a table, and some firmware refuses such a disk",
          "keep boot code within 440 bytes, and write table");
    } else if (table.partitions().isEmpty() && table.mbr().isSigned()) {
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
          "write 0 or 1 to " + partition.name() + ".active");
    }
  }

  private void chs(Partition partition, Geometry geometry) {
    if (!ChsGeometry.agrees(partition, geometry)) {
      findings.add(
          WARNING,
          "chs-mismatch",
          partition.name()
              + " has CHS "
              + (partition.entry().first() + " to " + partition.entry().last())
              + " where its LBA means "
              + (geometry.chs(partition.start()) + " to ")
              + geometry.chs(partition.extent().end() - 1)
              + ", which misleads old boot code",
          "write " + partition.start() + " to " + partition.name() + ".start to recompute it");
    }
  }

  private void alignment(Partition partition) {
    boolean aligned = partition.start() * table.sectorSize() % PHYSICAL_SECTOR == 0;
    if (!aligned && !partition.entry().isExtended() && !survey.isIso()) {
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

  private void conflict(Conflict conflict) {
    String name = conflict.partition().name();
    switch (conflict.kind()) {
      case OVERLAP -> nested("overlap", conflict, "move or shrink one of them in table");
      case COVERS_TABLE -> nested("covers-table", conflict, "move it or shrink it in table");
      case PAST_END ->
          findings.add(
              ERROR,
              "past-end",
              conflict.description(),
              "get a whole copy of the image, or lower " + name + ".sectors");
      case OUTSIDE_CONTAINER ->
          findings.add(ERROR, "ebr-broken", conflict.description(), "grow that, or shrink " + name);
    }
  }

  private void nested(String code, Conflict conflict, String remedy) {
    if (survey.isIso()) {
      findings.add(NOTE, code, conflict.description(), "leave it, as hybrid ISOs are made so");
    } else {
      findings.add(ERROR, code, conflict.description(), "do not format it; " + remedy);
    }
  }

  private void chainBreak(EbrChain.Break at) {
    String link =
        (at.from() == 0
                ? "an extended partition starts at"
                : "the EBR in sector " + at.from() + " links to")
            + " sector "
            + at.to();
    String rewrite = "to keep just what was found, copy table out and write it back";
    switch (at.problem()) {
      case LOOP -> findings.add(ERROR, "ebr-loop", link + ", which was read before", rewrite);
      case UNSIGNED ->
          findings.add(ERROR, "ebr-broken", link + ", which is no EBR (no 55 AA)", rewrite);
      case PAST_END ->
          findings.add(
              ERROR, "ebr-broken", link + ", past the end of the image", "get a whole copy of it");
      case TOO_LONG ->
          findings.add(
              ERROR,
              "ebr-broken",
              link
                  + ", beyond the limit of "
                  + (EbrChain.MAX_NUMBER + " partitions and " + EbrChain.MAX_EBRS + " EBRs"),
              "remove some partitions to see the rest");
    }
  }
}
