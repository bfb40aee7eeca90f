package mbrfs.pc.bios;

import static mbrfs.pc.bios.VgaPorts.GRAPHICS;
import static mbrfs.pc.bios.VgaPorts.SEQUENCER;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.BH;
import static mbrfs.x86.Reg.BL;
import static mbrfs.x86.Reg.BP;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DL;
import static mbrfs.x86.Reg.DX;

import mbrfs.pc.Machine;
import mbrfs.x86.Seg;
import mbrfs.x86.Unsupported;

/** INT 10h AH=11h. */
record FontService(Machine machine, VideoData data, VgaPorts ports, Console console) {
  private static final int GLYPH_ROOM = 32;
  private static final int MOST_GLYPHS = 0x10000 / GLYPH_ROOM;
  private static final int FIT_ROWS = 0x10;
  private static final int CHARACTER_MAP = 3;
  private static final int MEMORY_MODE = 4;
  private static final int GRAPHICS_MODE = 5;
  private static final int GRAPHICS_MAP = 6;
  private static final int CRT_OVERFLOW = 0x07;
  private static final int CRT_CELL_HEIGHT = 0x09;
  private static final int CRT_LAST_LINE = 0x12;

  void serve(BiosCall call) {
    call.describe("use a font");
    switch (call.in(AL)) {
      case 0x00, 0x10 -> loadGuestFont(call);
      case 0x01, 0x11 -> loadForText(call, VideoRom.glyphs(14), 14, 0);
      case 0x02, 0x12 -> loadForText(call, VideoRom.glyphs(8), 8, 0);
      case 0x04, 0x14 -> loadForText(call, VideoRom.glyphs(16), 16, 0);
      case 0x03 -> ports.set(SEQUENCER, CHARACTER_MAP, call.in(BL));
      case 0x20 -> data.setPointer(VideoData.UPPER_FONT_VECTOR, guestPointer(call));
      case 0x21 -> useForGraphics(call, guestPointer(call), call.in(CX) & 0xff);
      case 0x22 -> useForGraphics(call, VideoRom.pointer(VideoRom.font(14)), 14);
      case 0x23 -> useForGraphics(call, VideoRom.pointer(VideoRom.font(8)), 8);
      case 0x24 -> useForGraphics(call, VideoRom.pointer(VideoRom.font(16)), 16);
      case 0x30 -> locate(call);
      default -> call.unknown();
    }
  }

  /** Writes glyphs to one of the eight fonts in plane 2, and leaves the VGA set for text. */
  void load(byte[] glyphs, int height, int first, int block) {
    int start = (block & 3) << 14 | (block & 4) << 11;
    for (int glyph = 0; glyph * height < glyphs.length; glyph++) {
      for (int y = 0; y < height; y++) {
        machine.vga.writeFont(start + (first + glyph) * GLYPH_ROOM + y, glyphs[glyph * height + y]);
      }
    }
    machine.cpu.charge(glyphs.length / 2);
    machine.vga.batch(this::restoreTextAccess);
  }

  private void restoreTextAccess() {
    ports.set(SEQUENCER, VgaPorts.MAP_MASK, 0x03);
    ports.set(SEQUENCER, MEMORY_MODE, 0x03);
    ports.set(SEQUENCER, 0, 0x03);
    ports.set(GRAPHICS, GRAPHICS_MAP, ports.crt() == VgaPorts.MONO_CRT ? 0x0a : 0x0e);
    ports.set(GRAPHICS, VgaPorts.READ_MAP, 0);
    ports.set(GRAPHICS, GRAPHICS_MODE, 0x10);
  }

  private void loadGuestFont(BiosCall call) {
    int height = call.in(BH);
    int length = height * Math.min(call.in(CX), MOST_GLYPHS);
    loadForText(call, call.loadBytes(call.pointer(Seg.ES, BP), length), height, call.in(DX));
  }

  private void loadForText(BiosCall call, byte[] glyphs, int height, int first) {
    // The screen needs no font, so a block that the guest left to chance does it no harm.
    load(glyphs, height, first, call.before().get(BL));
    if ((call.in(AL) & FIT_ROWS) != 0) {
      fitRows(height);
    }
  }

  private void fitRows(int height) {
    if (height == 0) {
      throw new Unsupported("a font with no lines");
    }
    int crt = ports.crt();
    ports.setBits(crt, CRT_CELL_HEIGHT, 0x1f, height - 1);
    int last = ports.get(crt, CRT_LAST_LINE);
    int overflow = ports.get(crt, CRT_OVERFLOW);
    int rows = ((last | (overflow & 0x02) << 7 | (overflow & 0x40) << 3) + 1) / height & 0xff;
    data.setWord(VideoData.FONT_HEIGHT, height);
    data.set(VideoData.LAST_ROW, rows - 1);
    data.setWord(VideoData.PAGE_SIZE, VideoMode.textPageSize(data.columns(), rows));
    console.setCursorShape(height == 8 ? 0x0607 : (height - 3 << 8 | height - 2) & 0xffff);
  }

  private static int guestPointer(BiosCall call) {
    int segment = call.before().selector(Seg.ES);
    return segment << 16 | call.pointer(Seg.ES, BP) - 16 * segment;
  }

  private void useForGraphics(BiosCall call, int font, int height) {
    int rows =
        switch (call.in(BL)) {
          case 0 -> call.in(DL);
          case 1 -> 14;
          case 3 -> 43;
          default -> 25;
        };
    data.setPointer(VideoData.FONT_VECTOR, font);
    data.set(VideoData.LAST_ROW, rows - 1);
    data.setWord(VideoData.FONT_HEIGHT, height);
  }

  private void locate(BiosCall call) {
    if (call.in(BH) > 7) {
      call.unknown();
      return;
    }
    int font =
        switch (call.in(BH)) {
          case 0 -> data.pointer(VideoData.UPPER_FONT_VECTOR);
          case 1 -> data.pointer(VideoData.FONT_VECTOR);
          case 2 -> VideoRom.pointer(VideoRom.font(14));
          case 3 -> VideoRom.pointer(VideoRom.font(8));
          case 4 -> VideoRom.pointer(VideoRom.UPPER_FONT);
          case 6 -> VideoRom.pointer(VideoRom.font(16));
          default -> VideoRom.pointer(VideoRom.NO_ALTERNATES);
        };
    call.outSegment(font >>> 16);
    call.out(BP, font & 0xffff);
    call.out(CX, data.fontHeight());
    call.out(DL, data.get(VideoData.LAST_ROW));
  }
}
