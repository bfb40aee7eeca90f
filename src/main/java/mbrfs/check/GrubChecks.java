package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bytes;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;

/** Whether GRUB's core image is where its boot sector says, and whole. */
final class GrubChecks {
  private static final int LOAD_ADDRESS = 0x5a;
  private static final int FIRST_SECTOR = 0x5c;
  private static final int DRIVE = 0x64;
  private static final int OWN_DRIVE = 0xff;
  private static final int FIRST_RUN = 0x1f4;
  private static final int RUN_BYTES = 12;
  private static final int MAX_RUNS = 16;

  /** It has to fit below 640 KiB. */
  private static final int MAX_SECTORS = 1280;

  private static final String EFI_SYSTEM = "c12a7328-f81f-11d2-ba4b-00a0c93ec93b";
  private static final String REINSTALL = "run grub-install again";

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  GrubChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  void run() throws IOException {
    Bytes code = table.mbr().bootstrap();
    // GRUB Legacy, and the boot sector for ISOs, have other fields.
    boolean applies =
        survey.bootCode() == BootCode.GRUB
            && code.u16(0) == 0x63eb
            && code.u16(LOAD_ADDRESS) == 0x8000
            && code.u8(DRIVE) == OWN_DRIVE
            && table.sectorSize() == 512
            && !survey.isIso();
    long first = code.u64(FIRST_SECTOR);
    if (!applies || first < 1 || first >= table.diskSectors()) {
      return;
    }
    Bytes head = survey.sector(first);
    if (Loader.startingWith(head).isPresent()) {
      rest(first, runs(head));
    } else if (!bootsByUefi()) {
      missing(first);
    }
  }

  /** Such a disk often has boot code from an earlier life, which nothing runs. */
  private boolean bootsByUefi() {
    return table.partitions().stream().anyMatch(p -> p.entry().type() == 0xef)
        || table.gptVolumes().stream().anyMatch(v -> v.entry().typeGuid().equals(EFI_SYSTEM));
  }

  private void missing(long first) {
    String cause = "GRUB's boot code loads its core image from sector " + first;
    if (!survey.tablesIn(new Extent(first, 1)).isEmpty()) {
      findings.add(
          ERROR,
          "loader-covered",
          cause + ", where the table is now",
          "add a partition of the type \"BIOS boot\", and " + REINSTALL);
    } else {
      findings.add(ERROR, "loader-cut", cause + ", and it is not there", REINSTALL);
    }
  }

  private static List<Extent> runs(Bytes head) {
    List<Extent> runs = new ArrayList<>();
    for (int at = FIRST_RUN; runs.size() < MAX_RUNS && head.u16(at + 8) > 0; at -= RUN_BYTES) {
      runs.add(new Extent(head.u64(at) & (1L << 48) - 1, Math.min(MAX_SECTORS, head.u16(at + 8))));
    }
    return runs;
  }

  private void rest(long first, List<Extent> runs) throws IOException {
    Optional<Place> home =
        Place.allIn(table).stream().filter(place -> place.extent().contains(first)).findFirst();
    for (Extent run : runs) {
      String core = "GRUB's core image (sectors " + first + "-" + (run.end() - 1) + ")";
      for (Place place : Place.allIn(table)) {
        if (place.extent().overlaps(run) && !home.equals(Optional.of(place))) {
          findings.add(
              ERROR,
              "loader-covered",
              place.name() + " starts at sector " + place.extent().start() + ", inside " + core,
              "let it start at sector " + run.end() + " or later, and " + REINSTALL);
          return;
        }
      }
      if (!survey.tablesIn(run).isEmpty()) {
        findings.add(
            ERROR,
            "loader-covered",
            "the table has " + survey.tablesIn(run).get(0) + ", inside " + core,
            "make the partitions anew from sector " + run.end() + " on, and " + REINSTALL);
        return;
      }
      // It is compressed, so no sector of it is all zeros.
      for (long lba = run.start(); lba < run.end(); lba++) {
        if (lba >= table.diskSectors() || survey.sector(lba).isZero()) {
          findings.add(
              ERROR,
              "loader-cut",
              core + " is missing from sector " + lba + " on",
              "copy those sectors from the original disk, or " + REINSTALL);
          return;
        }
      }
    }
  }
}
