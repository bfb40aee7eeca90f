package mbrfs.check;

import static java.util.stream.Collectors.joining;
import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.NOTE;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.List;
import mbrfs.check.Finding.Severity;
import mbrfs.codec.Mbr;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableSectors;

/** Whether a standard MBR would find something to boot. */
final class BootChecks {
  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  BootChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  void run() throws IOException {
    if (table.partitions().isEmpty()) {
      return;
    }
    List<Partition> active = active();
    if (active.size() > 1) {
      findings.add(
          ERROR,
          "multiple-active",
          active.stream().map(Partition::name).collect(joining(" and "))
              + " are active, and boot code refuses more than one",
          "write 1 to the .active file of the one to boot");
    }
    if (table.hasProtectiveEntry()) {
      return;
    }
    Severity obstacle = survey.bootCode().mayNeedActivePartition() ? WARNING : NOTE;
    if (active.isEmpty()) {
      findings.add(
          obstacle,
          "no-active",
          "no partition is active, which most boot code and some firmware need",
          "to boot one, write 1 to its .active file");
    } else if (active.size() == 1 && lacksSignature(active.get(0)) && !survey.isIso()) {
      findings.add(
          obstacle,
          "vbr-no-signature",
          active.get(0).name() + " is active, but its first sector does not end in 55 AA",
          "to boot it with a standard MBR, install a boot loader into it");
    }
    if (survey.bootCode() == BootCode.NONE) {
      findings.add(
          active.isEmpty() ? NOTE : WARNING,
          "no-bootstrap",
          "there is no boot code, which a BIOS needs and a data disk does not",
          "to boot, run mbrfs bootstrap standard > bootstrap.bin");
    }
  }

  /** Boot code looks among the logical partitions only where no primary one is active. */
  private List<Partition> active() {
    List<Partition> active = table.slots().stream().filter(p -> p.entry().isActive()).toList();
    List<Partition> primary = active.stream().filter(p -> !p.isLogical()).toList();
    return primary.isEmpty() ? active : primary;
  }

  private boolean lacksSignature(Partition partition) throws IOException {
    return table.bytesPresent(partition.extent()) >= Mbr.SIZE
        && !TableSectors.read(survey.disk(), partition.start()).isSigned();
  }
}
