package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CH;
import static mbrfs.x86.Reg.CL;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DH;
import static mbrfs.x86.Reg.DI;
import static mbrfs.x86.Reg.DL;
import static mbrfs.x86.Reg.DX;
import static mbrfs.x86.Reg.SI;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import mbrfs.codec.Mbr;
import mbrfs.x86.Memory;
import mbrfs.x86.Seg;
import org.jspecify.annotations.Nullable;

/** The functions of INT 13h that describe a drive. Each returns the status. */
final class DiskParameters {
  private static final int FLOPPY_1440K = 4;
  private static final int FIRST_TABLE = 0x3d;
  private static final int TABLE_SIZE = 16;
  private static final int TRANSLATED = 0xa0;
  private static final int ATA_HEADS = 16;
  private static final int ATA_SECTORS = 63;
  private static final int BASIC_TABLE = 0x1a;
  private static final int TABLE_WITH_POINTER = 0x1e;
  private static final int GEOMETRY_IS_VALID = 2;
  private static final int LARGEST_CYLINDER_COUNT = 16383;

  private DiskParameters() {}

  static int count(List<Drive> drives, boolean floppies) {
    int count = 0;
    for (Drive drive : drives) {
      count += drive.isFloppy() == floppies ? 1 : 0;
    }
    return count;
  }

  /** Describes the first two hard disks in the tables that vectors 41h and 46h point at. */
  static void publish(Memory memory, Drive drive) {
    int index = drive.number() - Drive.FIRST_HARD_DISK;
    if (index != 0 && index != 1) {
      return;
    }
    int offset = FIRST_TABLE + index * TABLE_SIZE;
    int heads = drive.geometry().heads();
    short cylinders = (short) Math.max(2, Math.min(ataCylinders(drive), LARGEST_CYLINDER_COUNT));
    ByteBuffer table = ByteBuffer.allocate(TABLE_SIZE).order(ByteOrder.LITTLE_ENDIAN);
    table.putShort(0, (short) drive.cylinders()).put(2, (byte) heads).putShort(5, (short) -1);
    table.put(8, (byte) (heads > 8 ? 0xc8 : 0xc0)).putShort(12, cylinders);
    table.put(14, (byte) drive.geometry().sectorsPerTrack());
    if (heads > ATA_HEADS) {
      table.put(3, (byte) TRANSLATED).put(4, (byte) ATA_SECTORS).put(11, (byte) ATA_HEADS);
      table.putShort(9, cylinders);
      for (int i = 0; i < TABLE_SIZE - 1; i++) {
        table.put(TABLE_SIZE - 1, (byte) (table.get(TABLE_SIZE - 1) - table.get(i)));
      }
    }
    memory.load(DataArea.EXTENDED + offset, table.array());
    memory.write(4 * (index == 0 ? 0x41 : 0x46), 4, DataArea.EXTENDED << 12 | offset);
  }

  private static long ataCylinders(Drive drive) {
    return drive.sectors() / (ATA_HEADS * ATA_SECTORS);
  }

  static int geometry(BiosCall call, @Nullable Drive drive, List<Drive> drives) {
    call.describe("get the geometry");
    if (drive == null) {
      return DiskService.INVALID;
    }
    int lastCylinder = drive.cylindersOffered() - 1;
    call.out(AL, 0);
    call.out(CH, lastCylinder);
    call.out(CL, lastCylinder >> 2 & 0xc0 | drive.geometry().sectorsPerTrack());
    call.out(DH, drive.geometry().heads() - 1);
    call.out(DL, count(drives, drive.isFloppy()));
    if (drive.isFloppy()) {
      call.out(BX, FLOPPY_1440K);
      call.outPointer(DI, Rom.FLOPPY_PARAMETERS);
    }
    return 0;
  }

  static int type(BiosCall call, @Nullable Drive drive) {
    call.describe("get the type of the drive");
    if (drive == null) {
      return DiskService.INVALID;
    }
    call.out(AH, drive.isFloppy() ? 1 : 3);
    if (!drive.isFloppy()) {
      long sectors = (long) drive.cylindersOffered() * drive.sectorsPerCylinder();
      call.out(CX, (int) (sectors >> 16));
      call.out(DX, (int) sectors);
    }
    return 0;
  }

  static int extensions(BiosCall call, boolean present) {
    call.describe("ask for the extensions");
    // SeaBIOS does not look at the 55AAh in BX, but others do.
    call.in(BX);
    if (!present) {
      return DiskService.INVALID;
    }
    call.out(AH, 0x30);
    call.out(BX, Mbr.BOOT_SIGNATURE);
    call.out(CX, 7);
    return 0;
  }

  static int extended(BiosCall call, @Nullable Drive drive) {
    call.describe("get the extended parameters");
    int address = call.pointer(Seg.DS, SI);
    int room = call.load(address, 2);
    if (drive == null || room < BASIC_TABLE) {
      return DiskService.INVALID;
    }
    long cylinders = ataCylinders(drive);
    ByteBuffer table =
        ByteBuffer.allocate(room < TABLE_WITH_POINTER ? BASIC_TABLE : TABLE_WITH_POINTER);
    table.order(ByteOrder.LITTLE_ENDIAN).putShort((short) table.capacity());
    table.putShort((short) (cylinders > LARGEST_CYLINDER_COUNT ? 0 : GEOMETRY_IS_VALID));
    table
        .putInt((int) Math.max(2, Math.min(cylinders, LARGEST_CYLINDER_COUNT)))
        .putInt(ATA_HEADS)
        .putInt(ATA_SECTORS);
    table.putLong(drive.sectors()).putShort((short) drive.sectorSize());
    if (table.hasRemaining()) {
      table.putInt(-1);
    }
    call.store(address, table.array());
    return 0;
  }
}
