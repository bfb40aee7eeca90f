package mbrfs.boot.hazard;

import static mbrfs.x86.Reg.DL;

import java.util.Set;
import mbrfs.pc.Hex;
import mbrfs.pc.Screen;
import mbrfs.pc.bios.BiosCall;
import mbrfs.pc.bios.DataArea;
import mbrfs.pc.bios.Transfer;
import mbrfs.x86.Memory;
import mbrfs.x86.Site;
import org.jspecify.annotations.Nullable;

/** Finds what is risky in the way that one stage uses INT 13h. */
final class DiskChecks {
  private static final int PROBE = 0x41;
  private static final int LAST_EXTENDED = 0x48;

  private final ShadowState state;
  private final Findings findings;
  private final BootSector sector;
  private final Set<Integer> drives;
  private boolean probed;
  private boolean triedOwnDrive;
  private boolean readByDriveNumber;
  private @Nullable Site uncheckedRead;

  DiskChecks(ShadowState state, Findings findings, BootSector sector, Set<Integer> drives) {
    this.state = state;
    this.findings = findings;
    this.sector = sector;
    this.drives = drives;
    state.forgetExamined(Shadow.DRIVE);
  }

  void check(BiosCall call) {
    probed |= call.function() == PROBE;
    if (call.function() > PROBE && call.function() <= LAST_EXTENDED && !probed) {
      findings.report(
          HazardKind.EDD_UNCHECKED,
          call.name() + " is called without asking whether the firmware has it.");
    }
    Transfer transfer = call.transfer();
    if (transfer == null) {
      return;
    }
    if (!transfer.extended() && transfer.crosses64KiB()) {
      findings.report(
          HazardKind.DMA_BOUNDARY,
          "The transfer " + range(transfer) + " crosses a 64 KiB boundary.");
    }
    if (!transfer.write()) {
      checkDrive(transfer.drive());
      readByDriveNumber = state.get(DL).has(Shadow.DRIVE);
      triedOwnDrive |= transfer.status() != 0 && readByDriveNumber;
      checkBuffer(transfer);
      settle();
      uncheckedRead = findings.site();
      state.forgetExamined(Shadow.STATUS);
    }
  }

  /** Reports the latest read, unless the code has by now looked at how it went. */
  void settle() {
    if (uncheckedRead != null && !state.wasExamined(Shadow.STATUS)) {
      findings.report(
          HazardKind.DISK_ERROR_IGNORED,
          "",
          uncheckedRead,
          "The carry flag is never looked at after this read.");
    }
    uncheckedRead = null;
  }

  /** The next sector gets the right number in DL. That may be by luck. */
  void checkHandedOver() {
    if (readByDriveNumber && !state.get(DL).has(Shadow.DRIVE)) {
      findings.warn(
          HazardKind.HANDOFF_DL,
          "DL is right only by chance: it is not the number that the sector was read by.");
    }
  }

  /** A constant is fine for another disk, or once the code has tested or tried the one in DL. */
  private void checkDrive(int drive) {
    boolean fromFirmware = state.get(DL).has(Shadow.DRIVE);
    boolean fallback = !fromFirmware && (state.wasExamined(Shadow.DRIVE) || triedOwnDrive);
    boolean another = drive != sector.drive() && drives.contains(drive);
    if (!fromFirmware && !fallback && !another && !state.get(DL).isUndefined()) {
      findings.report(
          HazardKind.HARDCODED_DRIVE,
          "Drive " + Hex.number(drive) + " is read by a number that does not come from DL.");
    }
  }

  private void checkBuffer(Transfer transfer) {
    int start = state.cpu.memory.physical(transfer.address());
    boolean reserved =
        start < DataArea.END
            || start < Memory.MEBIBYTE && start + transfer.length() > DataArea.EXTENDED;
    String what = "The read " + range(transfer) + " lands outside the usable memory.";
    if (Screen.isVideoMemory(start)) {
      findings.warn(HazardKind.RESERVED_MEMORY, what);
    } else if (reserved && transfer.length() > 0) {
      findings.report(HazardKind.RESERVED_MEMORY, what);
    }
  }

  private static String range(Transfer transfer) {
    return "to "
        + Hex.number(transfer.address())
        + "-"
        + Hex.number(transfer.address() + transfer.length() - 1L);
  }
}
