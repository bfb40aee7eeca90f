package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DI;
import static mbrfs.x86.Reg.DX;
import static mbrfs.x86.Reg.EAX;
import static mbrfs.x86.Reg.EBX;
import static mbrfs.x86.Reg.ECX;
import static mbrfs.x86.Reg.EDX;
import static mbrfs.x86.Reg.SI;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import mbrfs.pc.Hex;
import mbrfs.pc.Machine;
import mbrfs.x86.Flags;
import mbrfs.x86.Memory;
import mbrfs.x86.Seg;
import mbrfs.x86.Unsupported;

/** INT 15h: the A20 gate, the memory map and moving memory, and the way to its other services. */
final class SystemService {
  private static final int NOT_SUPPORTED = 0x86;
  private static final int SMAP = 0x534d_4150;
  private static final int ENTRY_SIZE = 20;
  private static final int USABLE = 1;
  private static final int RESERVED = 2;
  private static final int ISA_LIMIT = 16 * Memory.MEBIBYTE;

  /** Start, end and kind. */
  private static final int[][] MEMORY_MAP = {
    {0, DataArea.EXTENDED, USABLE},
    {DataArea.EXTENDED, 0xa0000, RESERVED},
    {0xf0000, Memory.MEBIBYTE, RESERVED},
    {Memory.MEBIBYTE, Memory.SIZE, USABLE}
  };

  private final Machine machine;
  private final WaitService waits;

  SystemService(Machine machine, WaitService waits) {
    this.waits = waits;
    this.machine = machine;
  }

  /** False means that the call has to go on waiting. */
  boolean serve(BiosCall call) {
    call.flag(Flags.CARRY, false);
    switch (call.in(AH)) {
      case 0x24 -> gate(call);
      case 0x4f -> {
        call.describe("offer a scan code, which is left as it is");
        call.flag(Flags.CARRY, true);
      }
      case 0x52 -> {
        call.describe("allow a medium to be ejected");
        call.status(0);
      }
      case 0x53 -> PowerService.serve(call, machine);
      case 0x83 -> waits.setInterval(call);
      case 0x90, 0x91 -> call.describe("say that a device is waited for, or is ready");
      case 0x86 -> {
        return waits.sleep(call);
      }
      case 0x87 -> move(call);
      case 0x88 -> {
        call.describe("get the size of extended memory");
        call.out(AX, 63 * 1024);
      }
      case 0x89 -> throw new Unsupported("the BIOS's switch to protected mode");
      case 0xc0 -> {
        call.describe("get the configuration");
        call.outPointer(BX, Rom.CONFIGURATION);
        call.status(0);
      }
      case 0xc1 -> {
        call.describe("get the extended data area");
        call.outSegment(DataArea.EXTENDED >> 4);
      }
      case 0xe8 -> memory(call);
      default -> unknown(call);
    }
    return true;
  }

  private static void unknown(BiosCall call) {
    call.unknown();
    call.status(NOT_SUPPORTED);
  }

  private void gate(BiosCall call) {
    call.describe("use the A20 gate");
    call.status(0);
    switch (call.in(AL)) {
      case 0, 1 -> machine.memory.setA20(call.in(AL) == 1);
      case 2 -> call.out(AL, machine.memory.isA20Enabled() ? 1 : 0);
      case 3 -> call.out(BX, 3);
      default -> unknown(call);
    }
  }

  private void move(BiosCall call) {
    int table = call.pointer(Seg.ES, SI);
    int from = descriptorBase(call, table + 0x10);
    int to = descriptorBase(call, table + 0x18);
    int length = 2 * call.in(CX);
    call.describe("move " + length + " bytes from " + Hex.number(from) + " to " + Hex.number(to));
    boolean a20 = machine.memory.isA20Enabled();
    machine.memory.setA20(true);
    call.store(to, machine.memory.bytes(from, length));
    machine.memory.setA20(a20);
    machine.charge(length / 16);
    call.status(0);
  }

  private static int descriptorBase(BiosCall call, int descriptor) {
    return call.load(descriptor + 2, 3) | call.load(descriptor + 7, 1) << 24;
  }

  private static void memory(BiosCall call) {
    if (call.in(AL) == 0x01) {
      call.describe("get the sizes of extended memory");
      call.out(AX, ISA_LIMIT - Memory.MEBIBYTE >> 10);
      call.out(CX, ISA_LIMIT - Memory.MEBIBYTE >> 10);
      call.out(BX, Memory.SIZE - ISA_LIMIT >> 16);
      call.out(DX, Memory.SIZE - ISA_LIMIT >> 16);
    } else if (call.in(AL) == 0x20) {
      mapEntry(call);
    } else {
      unknown(call);
    }
  }

  private static void mapEntry(BiosCall call) {
    call.describe("get an entry of the memory map");
    int index = call.in(BX);
    if (call.in(EDX) != SMAP || index >= MEMORY_MAP.length || call.in(CX) < ENTRY_SIZE) {
      call.status(NOT_SUPPORTED);
      return;
    }
    int[] range = MEMORY_MAP[index];
    ByteBuffer entry = ByteBuffer.allocate(ENTRY_SIZE).order(ByteOrder.LITTLE_ENDIAN);
    entry.putLong(range[0]).putLong(range[1] - range[0]).putInt(range[2]);
    call.store(call.pointer(Seg.ES, DI), entry.array());
    call.out(EAX, SMAP);
    call.out(EBX, (index + 1) % MEMORY_MAP.length);
    call.out(ECX, ENTRY_SIZE);
  }
}
