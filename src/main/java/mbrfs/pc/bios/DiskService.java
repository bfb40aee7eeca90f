package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CH;
import static mbrfs.x86.Reg.CL;
import static mbrfs.x86.Reg.DH;
import static mbrfs.x86.Reg.DL;
import static mbrfs.x86.Reg.SI;

import java.util.List;
import mbrfs.codec.Chs;
import mbrfs.codec.Mbr;
import mbrfs.pc.Hex;
import mbrfs.pc.Machine;
import mbrfs.x86.Flags;
import mbrfs.x86.Location;
import mbrfs.x86.Seg;
import mbrfs.x86.Unsupported;
import org.jspecify.annotations.Nullable;

/** INT 13h: disks by cylinder, head and sector, and through the extensions by LBA. */
final class DiskService {
  static final int INVALID = 0x01;
  static final int BOUNDARY = 0x09;
  static final int PAST_END = 0x0c;

  private static final int MAX_TRANSFER = 0x1_0000;
  private static final int NOT_REMOVABLE = 0xb2;
  private static final int MOTOR_RUN_ON = 37;
  private static final int READ = 2;
  private static final int WRITE = 3;
  private static final int VERIFY = 4;
  private static final int EXTENDED = 0x40;

  private final Machine machine;
  private final List<Drive> drives;
  private final Bios.Quirks quirks;
  private final Traffic traffic;

  DiskService(Machine machine, List<Drive> drives, Bios.Quirks quirks, Traffic traffic) {
    this.traffic = traffic;
    this.machine = machine;
    this.drives = drives;
    this.quirks = quirks;
  }

  void serve(BiosCall call) {
    int function = call.in(AH);
    int number = call.in(DL);
    Drive drive = find(number);
    int statusAt = number < Drive.FIRST_HARD_DISK ? DataArea.FLOPPY_STATUS : DataArea.DISK_STATUS;
    int status =
        switch (function) {
          case 0x00, 0x09, 0x0c, 0x0d, 0x10, 0x11, 0x14, 0x16, 0x17 -> acknowledge(call, drive);
          case 0x01 -> lastStatus(call, statusAt);
          case READ, WRITE, VERIFY -> byChs(call, drive, function);
          case 0x05 -> throw new Unsupported("formatting a track");
          case 0x08 -> DiskParameters.geometry(call, drive, drives);
          case 0x15 -> DiskParameters.type(call, drive);
          case 0x41 -> DiskParameters.extensions(call, hasExtensions(drive));
          case EXTENDED + READ, EXTENDED + WRITE, EXTENDED + VERIFY ->
              byLba(call, drive, function - EXTENDED);
          case 0x45, 0x47, 0x49, 0x4e -> acknowledge(call, hasExtensions(drive) ? drive : null);
          case 0x46 -> eject(call, drive);
          case 0x48 -> DiskParameters.extended(call, hasExtensions(drive) ? drive : null);
          case 0x4b -> refuse(call, "ask for an emulated CD: there is none");
          default -> unknown(call);
        };
    machine.memory.write(statusAt, 1, status);
    // Some functions answer in AH when they succeed.
    if (status == 0 && call.outputs().containsKey(AH)) {
      call.flag(Flags.CARRY, false);
    } else {
      call.status(status);
    }
  }

  private @Nullable Drive find(int number) {
    for (Drive drive : drives) {
      if (drive.number() == number) {
        return drive;
      }
    }
    return null;
  }

  private boolean hasExtensions(@Nullable Drive drive) {
    return drive != null && !drive.isFloppy() && quirks.hasExtensions();
  }

  private static int acknowledge(BiosCall call, @Nullable Drive drive) {
    call.describe(call.function() == 0 ? "reset the drive" : "control the drive");
    return drive == null ? INVALID : 0;
  }

  private int lastStatus(BiosCall call, int statusAt) {
    call.describe("get the last status");
    return machine.memory.peek(statusAt, 1);
  }

  private static int refuse(BiosCall call, String what) {
    call.describe(what);
    return INVALID;
  }

  private int eject(BiosCall call, @Nullable Drive drive) {
    call.describe("eject the medium");
    return hasExtensions(drive) ? NOT_REMOVABLE : INVALID;
  }

  private static int unknown(BiosCall call) {
    call.unknown();
    return INVALID;
  }

  private int byChs(BiosCall call, @Nullable Drive drive, int operation) {
    int count = call.in(AL);
    Chs chs = new Chs(call.in(CH) | (call.in(CL) & 0xc0) << 2, call.in(DH), call.in(CL) & 0x3f);
    Location buffer = new Location(0, 0);
    if (operation != VERIFY) {
      call.pointer(Seg.ES, BX);
      buffer = new Location(call.before().selector(Seg.ES), call.in(BX));
    }
    long lba = drive != null && reaches(drive, chs) ? drive.geometry().lba(chs) : -1;
    int status =
        move(call, count == 0 ? null : drive, operation, request(call, drive, lba, count, buffer));
    call.describe(call.description() + " (CHS " + chs + ")");
    call.out(AL, status == 0 ? count : 0);
    return status;
  }

  private static boolean reaches(Drive drive, Chs chs) {
    return chs.sector() >= 1
        && chs.sector() <= drive.geometry().sectorsPerTrack()
        && chs.head() < drive.geometry().heads()
        && drive.reaches(chs.cylinder());
  }

  private int byLba(BiosCall call, @Nullable Drive drive, int operation) {
    int packet = call.pointer(Seg.DS, SI);
    int count = call.load(packet + 2, 2);
    Location buffer = new Location(call.load(packet + 6, 2), call.load(packet + 4, 2));
    long lba =
        Integer.toUnsignedLong(call.load(packet + 8, 4)) | (long) call.load(packet + 12, 4) << 32;
    int status =
        move(
            call,
            hasExtensions(drive) ? drive : null,
            operation,
            request(call, drive, lba, count, buffer));
    if (status != 0 && hasExtensions(drive)) {
      call.store(packet + 2, 2, 0);
    }
    return status;
  }

  private static Transfer request(
      BiosCall call, @Nullable Drive drive, long lba, int count, Location buffer) {
    int length = count * (drive == null ? Mbr.SIZE : drive.sectorSize());
    boolean write = (call.function() & ~EXTENDED) == WRITE;
    return new Transfer(
        write, call.function() > EXTENDED, call.in(DL), lba, count, buffer, length, 0);
  }

  private int move(BiosCall call, @Nullable Drive drive, int operation, Transfer request) {
    int status = drive == null ? INVALID : check(drive, request);
    String what = request.sectors() + " of drive " + Hex.number(request.drive());
    if (operation == VERIFY) {
      call.describe("verify " + what);
      return status;
    }
    call.describe(
        request.write()
            ? "write " + what + " from " + request.buffer()
            : "read " + what + " to " + request.buffer());
    call.transferred(request.withStatus(status));
    if (drive != null && status == 0) {
      traffic.count(request);
      if (drive.isFloppy()) {
        machine.memory.write(DataArea.MOTOR_STATUS, 1, 1);
        machine.memory.write(DataArea.MOTOR_TICKS, 1, MOTOR_RUN_ON);
      }
      if (request.write()) {
        traffic.write(
            drive, request.lba(), machine.memory.bytes(request.address(), request.length()));
      } else {
        machine.memory.load(request.address(), drive.read(request.lba(), request.count()));
      }
    }
    return status;
  }

  private int check(Drive drive, Transfer request) {
    if (request.lba() < 0 || request.lba() >= drive.sectors()) {
      return INVALID;
    }
    if (request.length() > MAX_TRANSFER
        || request.crosses64KiB() && (drive.isFloppy() || quirks.isStrict())) {
      return BOUNDARY;
    }
    return request.lba() + request.count() > drive.sectors() ? PAST_END : 0;
  }
}
