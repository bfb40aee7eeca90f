package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.BL;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DI;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import mbrfs.x86.Memory;
import mbrfs.x86.Seg;

/** INT 10h AH=12h, 1Ah and 1Bh: the adapter's options, and what it says of itself. */
record AdapterService(Memory memory, VideoData data, VgaPorts ports) {
  private static final int MEMORY_256_KIB = 3;
  private static final int MEMORY_ON = 0x02;
  private static final int CLOCKING = 1;
  private static final int SCREEN_OFF = 0x20;
  private static final int SWITCH_SETTINGS = 0x0f;

  private static final int STATE_SIZE = 64;
  private static final int FIRST_FIELDS = 30;
  private static final int LATER_FIELDS = 3;
  private static final int STATE_MEMORY = 0x31;
  private static final int LINES_400 = 2;

  void configure(BiosCall call) {
    call.describe("configure the adapter");
    switch (call.in(BL)) {
      case 0x10 -> {
        boolean mono = data.word(VideoData.CRT_PORT) == VgaPorts.MONO_CRT;
        call.out(BX, (mono ? 0x100 : 0) | MEMORY_256_KIB);
        call.out(CX, data.get(VideoData.SWITCHES) & SWITCH_SETTINGS);
        return;
      }
      case 0x30 -> selectLines(call.in(AL));
      case 0x31 -> data.setBits(VideoData.OPTIONS, VideoData.KEEP_PALETTE, ifDisabling(call));
      case 0x32 -> ports.setMiscellaneousBits(MEMORY_ON, ~ifDisabling(call));
      case 0x33 -> data.setBits(VideoData.OPTIONS, VideoData.GREY, ~ifDisabling(call));
      case 0x34 -> data.setBits(VideoData.CONTROL, VideoData.LITERAL_CURSOR, ifDisabling(call));
      case 0x35 -> call.describe("switch displays, of which there is one");
      case 0x36 -> ports.setBits(VgaPorts.SEQUENCER, CLOCKING, SCREEN_OFF, ifDisabling(call));
      default -> {
        call.unknown();
        return;
      }
    }
    call.out(AL, 0x12);
  }

  /** All ones if AL asks for the option to be off. */
  private static int ifDisabling(BiosCall call) {
    return -(call.in(AL) & 1);
  }

  /** As in SeaBIOS, the choice is recorded, and text modes have 400 lines all the same. */
  private void selectLines(int choice) {
    if (choice <= LINES_400) {
      int bits = choice == 0 ? VideoData.LINES_200 : choice == 1 ? 0 : VideoData.LINES_400;
      data.setBits(VideoData.OPTIONS, VideoData.LINES_200 | VideoData.LINES_400, bits);
      data.setBits(VideoData.SWITCHES, SWITCH_SETTINGS, choice == 0 ? 8 : 9);
    }
  }

  void displayCode(BiosCall call) {
    switch (call.in(AL)) {
      case 0 -> {
        call.describe("get the kind of display");
        call.out(BX, data.get(VideoData.DISPLAY_CODE));
      }
      case 1 -> {
        call.describe("set the kind of display");
        data.set(VideoData.DISPLAY_CODE, call.in(BL));
      }
      default -> {
        call.unknown();
        return;
      }
    }
    call.out(AL, 0x1a);
  }

  /** SeaBIOS gives the colours, pages and lines of mode 3 in every mode. */
  void describeState(BiosCall call) {
    call.describe("get the adapter's state");
    ByteBuffer state = ByteBuffer.allocate(STATE_SIZE).order(ByteOrder.LITTLE_ENDIAN);
    state.putInt(VideoRom.pointer(VideoRom.FUNCTIONALITY));
    state.put(memory.bytes(VideoData.MODE, FIRST_FIELDS));
    state.put(memory.bytes(VideoData.LAST_ROW, LATER_FIELDS));
    state.putShort((short) data.get(VideoData.DISPLAY_CODE)).putShort((short) 16);
    state.put((byte) VideoData.PAGES).put((byte) LINES_400);
    state.put(STATE_MEMORY, (byte) MEMORY_256_KIB);
    call.store(call.pointer(Seg.ES, DI), state.array());
    call.out(AL, 0x1b);
  }
}
