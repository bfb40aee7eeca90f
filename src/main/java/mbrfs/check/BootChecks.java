package mbrfs.check;

import static java.util.stream.Collectors.joining;
import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.NOTE;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import mbrfs.check.Finding.Severity;
import mbrfs.codec.Mbr;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableSectors;

/** Whether a standard MBR would find something to boot. */
final class BootChecks {
  private static final int EFI_SYSTEM = 0xef;
  private static final List<String> BIOS_LOADERS =
      List.of("GRUB", "SYSLINUX", "EXTLINUX", "LILO", "BOOTMGR", "NTLDR", "KERNEL  SYS", "IO   ");

  /** What UEFI, a Raspberry Pi, U-Boot and the ROMs of some chips look for. */
  private static final Set<String> FIRMWARE_NAMES =
      Set.of("efi", "config.txt", "extlinux", "boot.scr", "uenv.txt", "mlo", "boot.bin");

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  BootChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  void run(boolean hasBoardLoader) throws IOException {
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
    Severity obstacle = isMeantToChainLoad() ? WARNING : NOTE;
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
          active.isEmpty() || bootsWithoutBios(active.get(0), hasBoardLoader) ? NOTE : WARNING,
          "no-bootstrap",
          "there is no boot code, which a BIOS needs and a data disk does not",
          "to boot, run mbrfs bootstrap standard > bootstrap.bin");
    }
  }

  /** parted gives its code to every disk, and sfdisk keeps that of an earlier file system. */
  private boolean isMeantToChainLoad() throws IOException {
    if (survey.bootCode() != BootCode.PARTED && survey.oldBootSector().isEmpty()) {
      return survey.bootCode().mayNeedActivePartition();
    }
    for (Partition partition : table.partitions()) {
      if (hasBiosLoader(partition)) {
        return true;
      }
    }
    return false;
  }

  /** Images for boards and UEFI have the flag too. */
  private boolean bootsWithoutBios(Partition active, boolean hasBoardLoader) throws IOException {
    if (hasBiosLoader(active)) {
      return false;
    }
    Optional<Set<String>> names =
        survey
            .fileSystemIn(active.extent())
            .flatMap(content -> RootFolder.namesIn(survey, active.extent(), content));
    return hasBoardLoader
        || table.partitions().stream().anyMatch(p -> p.entry().type() == EFI_SYSTEM)
        || names.filter(root -> !Collections.disjoint(root, FIRMWARE_NAMES)).isPresent();
  }

  private boolean hasBiosLoader(Partition partition) throws IOException {
    return partition.start() < table.diskSectors()
        && BIOS_LOADERS.stream().anyMatch(survey.sector(partition.start())::contains);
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
