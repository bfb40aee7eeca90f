package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.DI;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import mbrfs.pc.Machine;
import mbrfs.x86.Seg;

/**
 * The VESA extensions of INT 10h, with an empty list of graphics modes. Loaders take that more
 * calmly than no extensions at all, and stay with text.
 */
final class VesaService {
  static final int SUCCESS = 0x004f;
  private static final int FAILED = 0x014f;
  private static final int INFORMATION_SIZE = 256;
  private static final int VERSION = 0x0200;
  private static final int MODE_LIST = 0x22;
  private static final int NAME = 0x24;

  private VesaService() {}

  static void serve(BiosCall call, Machine machine) {
    call.out(AX, SUCCESS);
    switch (call.in(AL)) {
      case 0x00 -> {
        call.describe("get the VESA information, which lists no modes");
        information(call);
      }
      case 0x03 -> {
        call.describe("get the VESA mode");
        call.out(BX, machine.memory.peek(VideoData.MODE, 1));
      }
      case 0x01, 0x02 -> {
        call.describe("use a VESA mode: there are none");
        call.out(AX, FAILED);
        machine.note("The code asked for a VESA graphics mode; the machine has none.");
      }
      default -> {
        call.describe("use a VESA function that the adapter lacks");
        call.out(AX, FAILED);
      }
    }
  }

  private static void information(BiosCall call) {
    int address = call.pointer(Seg.ES, DI);
    int pointer = call.before().selector(Seg.ES) << 16 | call.in(DI);
    ByteBuffer block = ByteBuffer.allocate(INFORMATION_SIZE).order(ByteOrder.LITTLE_ENDIAN);
    block.put("VESA".getBytes(StandardCharsets.US_ASCII)).putShort((short) VERSION);
    block.putInt(pointer + NAME).putInt(0).putInt(pointer + MODE_LIST).putShort((short) 4);
    block.putShort(MODE_LIST, (short) -1).put(NAME, "mbrfs".getBytes(StandardCharsets.US_ASCII));
    call.store(address, block.array());
  }
}
