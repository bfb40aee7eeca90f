package mbrfs.pc.bios;

import static mbrfs.pc.bios.ModeSetter.ATTRIBUTE_REGISTERS;
import static mbrfs.pc.bios.ModeSetter.CRT_REGISTERS;
import static mbrfs.pc.bios.ModeSetter.GRAPHICS_REGISTERS;
import static mbrfs.pc.bios.ModeSetter.SEQUENCER_REGISTERS;
import static mbrfs.pc.bios.VgaPorts.GRAPHICS;
import static mbrfs.pc.bios.VgaPorts.SEQUENCER;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CX;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import mbrfs.pc.Machine;
import mbrfs.x86.Seg;

/** INT 10h AH=1Ch, which saves the video state to a buffer and restores it, in SeaBIOS's layout. */
record VideoStateService(Machine machine, VideoData data, VgaPorts ports, Console console) {
  private static final int REGISTERS = 1;
  private static final int DATA_AREA = 2;
  private static final int COLOURS = 4;

  private static final int REGISTERS_SIZE = 70;
  private static final int DATA_AREA_SIZE = 44;
  private static final int COLOURS_SIZE = 772;
  private static final int BLOCK = 64;
  private static final int FIRST_FIELDS = 28;
  private static final int LATER_FIELDS = 6;
  private static final int SAVED_CRT_PORT = 64;

  void serve(BiosCall call) {
    int parts = call.in(CX);
    if (call.in(AL) > 2 || parts > (REGISTERS | DATA_AREA | COLOURS)) {
      call.unknown();
      return;
    }
    int size =
        ((parts & REGISTERS) == 0 ? 0 : REGISTERS_SIZE)
            + ((parts & DATA_AREA) == 0 ? 0 : DATA_AREA_SIZE)
            + ((parts & COLOURS) == 0 ? 0 : COLOURS_SIZE);
    machine.cpu.charge(size);
    if (call.in(AL) == 0) {
      call.describe("get the size of the video state");
      call.out(BX, (size + BLOCK - 1) / BLOCK);
    } else if (call.in(AL) == 1) {
      call.describe("save the video state");
      call.store(call.pointer(Seg.ES, BX), save(parts, size));
    } else {
      call.describe("restore the video state");
      restore(parts, buffer(call.loadBytes(call.pointer(Seg.ES, BX), size)));
    }
    call.out(AL, 0x1c);
  }

  private static ByteBuffer buffer(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private byte[] save(int parts, int size) {
    byte[] bytes = new byte[size];
    ByteBuffer state = buffer(bytes);
    if ((parts & REGISTERS) != 0) {
      saveRegisters(state);
    }
    if ((parts & DATA_AREA) != 0) {
      state.put(machine.memory.bytes(VideoData.MODE, FIRST_FIELDS));
      state.put(machine.memory.bytes(VideoData.LAST_ROW, LATER_FIELDS));
      state.putShort((short) console.mode().number());
      state.putInt(data.pointer(VideoData.UPPER_FONT_VECTOR));
      state.putInt(data.pointer(VideoData.FONT_VECTOR));
    }
    if ((parts & COLOURS) != 0) {
      savePorts(state, VgaPorts.DAC_READ, VgaPorts.DAC_WRITE, VgaPorts.DAC_MASK);
      state.put(ports.colours(0, Palette.COLOURS));
    }
    return bytes;
  }

  private void savePorts(ByteBuffer state, int... numbers) {
    for (int port : numbers) {
      state.put((byte) ports.in(port));
    }
  }

  private void saveRegisters(ByteBuffer state) {
    int crt = ports.crt();
    savePorts(state, SEQUENCER, crt, GRAPHICS);
    state.put((byte) ports.attributeAddress());
    savePorts(state, VgaPorts.FEATURE_READ);
    for (int i = 1; i <= SEQUENCER_REGISTERS; i++) {
      state.put((byte) ports.get(SEQUENCER, i % SEQUENCER_REGISTERS));
    }
    for (int i = 0; i < CRT_REGISTERS; i++) {
      state.put((byte) ports.get(crt, i));
    }
    for (int i = 0; i < ATTRIBUTE_REGISTERS; i++) {
      state.put((byte) ports.attribute(i));
    }
    for (int i = 0; i < GRAPHICS_REGISTERS; i++) {
      state.put((byte) ports.get(GRAPHICS, i));
    }
    state.putShort((short) crt).position(REGISTERS_SIZE);
  }

  private void restore(int parts, ByteBuffer state) {
    if ((parts & REGISTERS) != 0) {
      machine.vga.batch(() -> restoreRegisters(state));
    }
    if ((parts & DATA_AREA) != 0) {
      machine.memory.load(VideoData.MODE, take(state, FIRST_FIELDS));
      machine.memory.load(VideoData.LAST_ROW, take(state, LATER_FIELDS));
      VideoMode mode = VideoMode.find(state.getShort());
      console.adopt(mode == null ? console.mode() : mode);
      data.setPointer(VideoData.UPPER_FONT_VECTOR, state.getInt());
      data.setPointer(VideoData.FONT_VECTOR, state.getInt());
    }
    if ((parts & COLOURS) != 0) {
      byte[] stateIndexAndMask = take(state, 3);
      ports.out(VgaPorts.DAC_MASK, stateIndexAndMask[2]);
      ports.setColours(0, take(state, 3 * Palette.COLOURS));
      ports.out(VgaPorts.DAC_WRITE, stateIndexAndMask[1]);
    }
  }

  private void restoreRegisters(ByteBuffer state) {
    ports.setMiscellaneousBits(1, state.getShort(SAVED_CRT_PORT) == VgaPorts.COLOUR_CRT ? 1 : 0);
    int crt = ports.crt();
    byte[] indexes = take(state, 4);
    ports.out(crt + VgaPorts.TO_STATUS, state.get());
    for (int i = 1; i <= SEQUENCER_REGISTERS; i++) {
      ports.set(SEQUENCER, i % SEQUENCER_REGISTERS, state.get());
    }
    ports.set(crt, VgaPorts.CRT_PROTECTION, 0);
    for (int i = 0; i < CRT_REGISTERS; i++) {
      ports.set(crt, i, state.get());
    }
    for (int i = 0; i < ATTRIBUTE_REGISTERS; i++) {
      ports.setAttribute(i, state.get());
    }
    for (int i = 0; i < GRAPHICS_REGISTERS; i++) {
      ports.set(GRAPHICS, i, state.get());
    }
    ports.out(SEQUENCER, indexes[0]);
    ports.out(crt, indexes[1]);
    ports.out(GRAPHICS, indexes[2]);
    ports.setAttributeAddress(indexes[3]);
    state.position(REGISTERS_SIZE);
  }

  private static byte[] take(ByteBuffer state, int length) {
    byte[] bytes = new byte[length];
    state.get(bytes);
    return bytes;
  }
}
