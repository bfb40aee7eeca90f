package mbrfs.boot;

import java.util.ArrayList;
import java.util.List;
import mbrfs.pc.Hex;
import mbrfs.pc.Screen;
import mbrfs.pc.bios.Transfer;
import mbrfs.x86.Location;
import mbrfs.x86.Registers;
import org.jspecify.annotations.Nullable;

/** One piece of code that had control, and what it did. */
final class Stage {
  /** What the code is. */
  enum Kind {
    /** Sector 0, which the firmware would not run. */
    REFUSED,
    /** Sector 0, from the firmware. */
    FIRST_SECTOR,
    /** The first sector of a partition or another disk, from an earlier stage. */
    BOOT_RECORD,
    /** Anything else that a boot record loaded. */
    LOADER
  }

  private static final int MAX_TRANSFERS = 6;
  private static final int MAX_PRINTED = 240;

  final Kind kind;
  final Origin origin;
  final Registers entry;
  final List<Transfer> transfers = new ArrayList<>();
  final StringBuilder printed = new StringBuilder();
  long furtherRead;
  long furtherWritten;
  long furtherFailed;

  /** Where it first ran 32-bit code. */
  @Nullable Location wide;

  /** Why the firmware would not run it. */
  String refusal = "";

  boolean gaveUp;

  /**
   * Where code came from.
   *
   * @param disk the drive's number under the default firmware
   * @param partition the one that starts there, or 0
   */
  record Origin(int disk, int drive, long lba, int partition, boolean partitioned) {
    static Origin of(BootDisk disk, long lba, int partition) {
      return new Origin(
          disk.name(), disk.drive().number(), lba, partition, !disk.table().partitions().isEmpty());
    }
  }

  Stage(Kind kind, Origin origin, Registers entry) {
    this.kind = kind;
    this.origin = origin;
    this.entry = entry;
  }

  boolean isBootSector() {
    return kind == Kind.FIRST_SECTOR || kind == Kind.BOOT_RECORD;
  }

  /** As in {@code the boot record of partition 2}. */
  String name() {
    if (kind == Kind.LOADER) {
      return "a loader";
    }
    if (origin.partition() != 0) {
      return "the boot record of partition " + origin.partition();
    }
    return origin.partitioned() ? "the MBR" : "the boot sector";
  }

  String source() {
    return "sector " + origin.lba() + " of drive " + Hex.number(origin.drive());
  }

  /** What must be alike for two runs to have taken the same way. */
  List<Object> identity() {
    return List.of(kind, origin.disk(), origin.lba());
  }

  void print(int character) {
    if (printed.length() < MAX_PRINTED) {
      printed.append(character == '\r' || character == '\n' ? '\n' : Screen.glyph(character));
    } else if (printed.length() == MAX_PRINTED) {
      printed.append('…');
    }
  }

  void add(Transfer transfer) {
    int last = transfers.size() - 1;
    if (last >= 0 && furtherRead == 0 && continues(transfers.get(last), transfer)) {
      Transfer first = transfers.get(last);
      transfers.set(
          last,
          new Transfer(
              first.write(),
              first.extended(),
              first.drive(),
              first.lba(),
              first.count() + transfer.count(),
              first.buffer(),
              first.length() + transfer.length(),
              0));
    } else if (countLike(transfer) < MAX_TRANSFERS) {
      transfers.add(transfer);
    } else if (transfer.status() != 0) {
      furtherFailed++;
    } else if (transfer.write()) {
      furtherWritten += transfer.count();
    } else {
      furtherRead += transfer.count();
    }
  }

  /** Writes and failures are listed however many reads came before them. */
  private int countLike(Transfer transfer) {
    int count = 0;
    for (Transfer listed : transfers) {
      count +=
          listed.write() == transfer.write() && (listed.status() == 0) == (transfer.status() == 0)
              ? 1
              : 0;
    }
    return count;
  }

  private static boolean continues(Transfer first, Transfer next) {
    return first.status() == 0
        && next.status() == 0
        && first.write() == next.write()
        && first.drive() == next.drive()
        && first.lba() + first.count() == next.lba()
        && first.isDirect() == next.isDirect()
        && (first.address() < 0
            ? next.address() < 0
            : first.address() + first.length() == next.address());
  }
}
