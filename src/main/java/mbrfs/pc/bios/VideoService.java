package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.BH;
import static mbrfs.x86.Reg.BL;
import static mbrfs.x86.Reg.BP;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DL;
import static mbrfs.x86.Reg.DX;

import mbrfs.pc.Hex;
import mbrfs.pc.Machine;
import mbrfs.pc.Screen;
import mbrfs.x86.Seg;
import mbrfs.x86.Unsupported;

/** INT 10h, for a VGA whose pixels nobody sees. */
final class VideoService {
  private static final int LAST_MODE = 0x13;
  private static final int KEEP_MEMORY = 0x80;

  private final Machine machine;
  private final Bios.Observer observer;
  private final Console console;

  VideoService(Machine machine, Bios.Observer observer) {
    this.machine = machine;
    this.observer = observer;
    console = new Console(machine);
    console.setMode(3, true);
  }

  void serve(BiosCall call) {
    switch (call.in(AH)) {
      case 0x00 -> setMode(call);
      case 0x01 -> {
        call.describe("set the cursor's shape");
        machine.memory.write(DataArea.CURSOR_SHAPE, 2, call.in(CX));
      }
      case 0x02 -> {
        call.describe("move the cursor");
        console.setCursor(call.in(BH), call.in(DX));
      }
      case 0x03 -> {
        call.describe("get the cursor");
        call.out(CX, machine.memory.peek(DataArea.CURSOR_SHAPE, 2));
        call.out(DX, console.cursor(call.in(BH)));
      }
      case 0x05 -> {
        call.describe("show a page");
        console.showPage(call.in(AL));
      }
      case 0x06, 0x07 -> {
        call.describe("scroll");
        int lines = call.function() == 0x06 ? call.in(AL) : -call.in(AL);
        console.scroll(lines, call.in(CX), call.in(DX), call.in(BH));
      }
      case 0x08 -> {
        call.describe("read the character at the cursor");
        call.out(AX, console.cell(call.in(BH)));
      }
      case 0x09, 0x0a -> put(call);
      case 0x0b, 0x10 -> call.describe("use the palette");
      case 0x0c -> call.describe("draw a pixel, which is not kept");
      case 0x0d -> throw new Unsupported("reading a pixel");
      case 0x0e -> {
        call.describe("print " + quote(call.in(AL)));
        print(console.activePage(), call.in(AL), Console.KEEP);
      }
      case 0x0f -> {
        call.describe("get the mode");
        call.out(AL, machine.memory.peek(DataArea.VIDEO_MODE, 1));
        call.out(AH, machine.screen.columns());
        call.out(BH, console.activePage());
      }
      case 0x11 -> font(call);
      case 0x12 -> configure(call);
      case 0x13 -> printString(call);
      case 0x1a -> {
        call.describe("get the kind of display");
        call.out(AL, 0x1a);
        call.out(BX, 8);
      }
      case 0x4f -> VesaService.serve(call, machine);
      default -> call.unknown();
    }
  }

  private void setMode(BiosCall call) {
    int mode = call.in(AL) & ~KEEP_MEMORY;
    call.describe("set mode " + Hex.name(mode, 1));
    if (mode > LAST_MODE || mode >= 8 && mode <= 0x0c) {
      machine.note("The code asked for video mode " + Hex.name(mode, 1) + ", which a VGA lacks.");
      return;
    }
    if (!Console.isText(mode)) {
      machine.note(
          "The code set graphics mode "
              + Hex.name(mode, 1)
              + "; the screen shows its text, not its pixels.");
    }
    console.setMode(mode, call.in(AL) < KEEP_MEMORY);
  }

  private void put(BiosCall call) {
    call.describe("put " + quote(call.in(AL)) + " at the cursor");
    int attribute = call.function() == 0x09 ? call.in(BL) : Console.KEEP;
    console.put(call.in(BH), call.in(AL), attribute, call.in(CX));
  }

  private void print(int page, int character, int attribute) {
    machine.countOutput();
    observer.printed(character);
    console.teletype(page, character, attribute);
  }

  private void printString(BiosCall call) {
    int page = call.in(BH);
    int stride = (call.in(AL) & 2) == 0 ? 1 : 2;
    byte[] text = call.loadBytes(call.pointer(Seg.ES, BP), stride * call.in(CX));
    call.describe("print " + call.in(CX) + " characters");
    int cursor = console.cursor(page);
    console.setCursor(page, call.in(DX));
    for (int i = 0; i < text.length; i += stride) {
      print(page, text[i] & 0xff, stride == 1 ? call.in(BL) : text[i + 1] & 0xff);
    }
    if ((call.in(AL) & 1) == 0) {
      console.setCursor(page, cursor);
    }
  }

  private void font(BiosCall call) {
    call.describe("use a font");
    switch (call.in(AL)) {
      case 0x11 -> console.setRows(28, 14);
      case 0x12 -> console.setRows(50, 8);
      case 0x14 -> console.setRows(25, 16);
      case 0x30 -> {
        call.outPointer(BP, Rom.FONT);
        call.out(CX, machine.memory.peek(DataArea.FONT_HEIGHT, 2));
        call.out(DL, machine.screen.rows() - 1);
      }
      default -> {}
    }
  }

  private static void configure(BiosCall call) {
    call.describe("configure the adapter");
    if (call.in(BL) == 0x10) {
      call.out(BX, 0x0003);
      call.out(CX, 0x0009);
    } else {
      call.out(AL, 0x12);
    }
  }

  private static String quote(int character) {
    return character < ' ' ? Hex.number(character) : "'" + Screen.glyph(character) + "'";
  }
}
