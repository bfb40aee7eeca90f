package mbrfs.pc.bios;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import mbrfs.pc.Machine;
import mbrfs.pc.Stop;

/** Accounts for the sectors that a guest moves, by the BIOS or by the ATA ports. */
final class Traffic {
  private static final int MAX_WRITTEN = 32 << 20;
  private static final int SECTOR_SURCHARGE = 100;
  private static final int REMEMBERED_REQUESTS = 1 << 16;

  private final Machine machine;
  private final List<Drive> drives;
  private final Set<Long> requested = new HashSet<>();

  Traffic(Machine machine, List<Drive> drives) {
    this.machine = machine;
    this.drives = drives;
  }

  /** A loader that fails, waits and tries the same again is not getting anywhere. */
  void count(Transfer transfer) {
    long request = transfer.lba() << 8 | transfer.drive();
    if (!requested.contains(request)) {
      machine.countTransfer(transfer.length());
      if (requested.size() == REMEMBERED_REQUESTS) {
        requested.clear();
      }
      requested.add(request);
    }
    machine.charge((long) SECTOR_SURCHARGE * transfer.count());
  }

  void write(Drive drive, long lba, byte[] data) {
    machine.irreversible();
    if (!drive.write(lba, data)) {
      machine.note("The code wrote beyond the end of the image; those bytes were dropped.");
    }
    if (drives.stream().mapToLong(each -> each.overlay().bytesHeld()).sum() > MAX_WRITTEN) {
      throw new Stop(
          Stop.Kind.LIMIT,
          "The code wrote more than " + (MAX_WRITTEN >> 20) + " MiB to its disks.");
    }
  }
}
