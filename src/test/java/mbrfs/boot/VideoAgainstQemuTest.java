package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import mbrfs.testing.Qemu;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Programs must see the same of the VGA and its BIOS here as in QEMU. */
class VideoAgainstQemuTest {
  private static final Map<String, String> PROGRAMS = new LinkedHashMap<>();

  /** Our glyphs are not SeaBIOS's, so programs that draw bring their own. */
  private static final String OWN_FONT =
      "call pattern; mov dword [0x43 * 4], BUFFER; mov dword [0x1f * 4], BUFFER + 77;";

  static {
    StringBuilder modes = new StringBuilder("call fields; call registers;");
    for (int mode : new int[] {0, 1, 2, 4, 5, 6, 8, 13, 14, 15, 16, 17, 18, 19, 0x6a, 3}) {
      modes.append(
          "ask %d; ask 0x0f00; call fields; call registers; call colours;".formatted(mode));
    }
    PROGRAMS.put("modes", modes.toString());
    PROGRAMS.put(
        "the mono mode",
        """
        ask 7; call fields; inb 0x3cc; inb 0x3d5; inb 0x3da; call colours; ask 0x1200, 0x10
        video 0x0e41; dump 0xb000, 0, 4; peek 0xb800, 0; outb 0x3b4, 15; inb 0x3b5\
        """);
    PROGRAMS.put(
        "the bits that registers have",
        """
        set 0x3d4, 0x1200, 0x0007; call registers; set 0x3d4, 0x0e11, 0x1200, 0x0007, 0x5530; inb 0x3d5
        set 0x3c4, 0xff01, 0xff02, 0xff03, 0xff04, 0xff05, 0x0108; inb 0x3c4; inb 0x3b5; inb 0x3c2
        set 0x3ce, 0xff00, 0xff01, 0xff02, 0xff03, 0xff04, 0xff05, 0xff06, 0xff07, 0x5518; inb 0x3ce
        outb 0x3da, 0xff; inb 0x3ca; outb 0x3c2, 0xff; mov cx, 22; mov dx, 0x3da; in al, dx
        l: outb 0x3c0, cl; outb 0x3c0, 0xff; loop l; inb 0x3c0; call registers
        outb 0x3c8, 255; outb 0x3c9, 1; outb 0x3c9, 2; outb 0x3c9, 3; outb 0x3c9, 4; inb 0x3c8; inb 0x3c7
        outb 0x3c7, 255; inb 0x3c7; inb 0x3c9; inb 0x3c9; inb 0x3c9; inb 0x3c9\
        """);
    PROGRAMS.put(
        "memory maps",
        """
        poke 0xb800, 2, 0x41; poke 0xb000, 4, 0x42; poke 0xa000, 6, 0x43; call look
        set 0x3ce, 0x0a06; poke 0xb000, 1, 0x44; call look; set 0x3ce, 0x0606; poke 0xa000, 3, 0x45
        poke 0xa000, 0x9000, 0x46; call look; set 0x3ce, 0x0206; peek 0xa000, 0x9000; set 0x3ce, 0x0e06
        set 0x3c4, 0x0102; poke 0xb800, 4, 0x47; poke 0xb800, 5, 0x48; call look; jmp over
        look: dump 0xa000, 0, 8; dump 0xb000, 0, 8; dump 0xb800, 0, 8; ret; over:\
        """);
    PROGRAMS.put(
        "chain 4 and unchained",
        """
        video 0x13; call pattern; push 0xa000; pop es; mov si, BUFFER; mov di, 5; mov cx, 99; rep movsb
        set 0x3c4, 0x0502; mov dword [es:8], -1; dump 0xa000, 0, 32; set 0x3c4, 0x0604, 0x0602
        poke 0xa000, 1, 0x77; poke 0xa000, 0x9000, 0x66; set 0x3c4, 0x0e04, 0x0f02; dump 0xa000, 0, 32
        call planes\
        """);
    PROGRAMS.put(
        "fonts",
        """
        call pattern; video 0x0e41; ask 0x1100, 0x1000, 256; ask 0x1100, 0x0905, 7, 250; ask 0x1103, 0x24
        ask 0x1110, 0x0a02, 30, 3; call state; video 0x0e42; dump 0xb800, 0, 8; call planes; video 3
        ask 0x1111; call state; ask 0x1112; call state; ask 0x1114; call state; ask 0x1102, 1; call state
        video 0x12; ask 0x1122, 1; call state; ask 0x1123, 3; call state; ask 0x1124, 0, 0, 20; call state
        ask 0x1120; ask 0x1121, 2, 11; call state; dump 0, 0x1f * 4, 4; dump 0, 0x43 * 4, 4
        ask 0x1130, 0x0100; mov ax, bp; call send_word; ask 0x1130, 0x0800; ask 0x1140; jmp over
        state: call fields; jmp registers; over:\
        """);
    PROGRAMS.put(
        "the ROM's fonts are those in use",
        """
        video 0x1130, 0x0600; set 0x3c4, 0x0604; set 0x3ce, 0x0204, 0x0005, 0x0406; push 0xa000; pop fs
        lea di, [bp + 65 * 16]; mov si, 65 * 32; mov cx, 16; fs repe cmpsb; setz al; call send_byte
        video 0x13; video 0x1130, 0x0300; mov ax, es; call send_word; mov ax, bp; sub ax, [0x43 * 4]
        call send_word; mov ax, [0x1f * 4]; sub ax, bp; call send_word; dump 0xc000, 0, 2
        mov si, 1; l: mov ax, si; mov ah, 9; mov bx, 5; mov cx, 1; int 0x10; mov ah, 8; int 0x10
        call send_word; inc si; cmp si, 256; jb l\
        """);
    PROGRAMS.put(
        "palettes",
        """
        call pattern; ask 0x1002, 0, 0, BUFFER; ask 0x1000, 0x2a03; ask 0x1000, 0x2a15; ask 0x1001, 0x1100
        ask 0x1003, 0; ask 0x1007, 3; ask 0x1007, 0x15; ask 0x1008; call registers; ask 0x1012, 250, 9, BUFFER
        ask 0x1010, 7, 0x0102, 0x0300; ask 0x1015, 7; ask 0x1013, 0x0201; ask 0x101a; ask 0x1013, 0x0100
        ask 0x1013, 0x0701; ask 0x101a; ask 0x1009, 0, 0, BUFFER; dump 0, BUFFER, 18; call colours
        ask 0x1004; video 4; ask 0x0b00, 0x001c; call registers; ask 0x0b00, 0x0100; ask 0x0b00, 0x0200
        call registers\
        """);
    PROGRAMS.put(
        "shades of grey",
        "ask 0x101b, 3, 20; call colours; ask 0x1200, 0x33; video 0x13; call colours");
    PROGRAMS.put(
        "a mode set that keeps the memory",
        "video 0x0e41; ask 0x83; ask 0x0f00; call fields; dump 0xb800, 0, 4");
    PROGRAMS.put(
        "options and information",
        """
        ask 0x1200, 0x10; ask 0x1200, 0x30; call fields; ask 0x1201, 0x30; call fields; ask 0x1202, 0x30
        ask 0x1200, 0x33; ask 0x1201, 0x34; call fields; video 0x0100, 0, 0x0607; call registers
        ask 0x1200, 0x32; ask 0x1200, 0x35; ask 0x1200, 0x36; ask 0x1200, 0x20; ask 0x1a00; ask 0x1a01, 7
        ask 0x1a00; ask 0x1a02; ask 0x0400, 1, 2, 3; ask 0x1400; ask 0x1b00; dump 0, BUFFER + 4, 60
        lfs si, [BUFFER]; add si, 3; mov cx, 13; call send_bytes
        lfs si, [0x4a8]; lfs si, [fs:si]; mov cx, 29 * 64; call send_bytes\
        """);
    PROGRAMS.put(
        "saving the state",
        """
        video 0x1112; video 0x0200, 0, 0, 0x0304; video 0x1010, 7, 0x0102, 0x0300; ask 0x1c01, 0x4000, 7
        dump 0, 0x4000, 70 + 34; video 0x12; ask 0x1c02, 0x4000, 7; call fields; call registers
        call colours; video 0x0e41; peek 0xb800, 2 * (3 * 80 + 4); ask 0x1c03; ask 0x1c00, 0, 8\
        """);
    PROGRAMS.put("write and read modes", planarAccesses(new Random(1)));
    PROGRAMS.put("text", textCalls(new Random(2), 80, 25));
    PROGRAMS.put("text in 40 columns", "video 1;" + textCalls(new Random(3), 40, 25));
    PROGRAMS.put(
        "text after changes to the data area",
        "mov word [0x44a], 90; mov byte [0x484], 19; mov word [0x44c], 0xe80; mov byte [0x449],"
            + " 0x13;"
            + textCalls(new Random(4), 90, 20));
    for (int mode : new int[] {4, 6, 0x0d, 0x10, 0x12, 0x13}) {
      String check = mode <= 6 ? "sum 0xb800, 0, 0x4000" : "call planes";
      PROGRAMS.put(
          "drawing in mode " + mode,
          "video %d; %s %s %s".formatted(mode, OWN_FONT, drawingCalls(new Random(mode)), check));
    }
  }

  @TempDir Path directory;

  private static String planarAccesses(Random random) {
    StringBuilder code = new StringBuilder("video 0x12;");
    for (int i = 0; i < 1200; i++) {
      int index = new int[] {0, 1, 2, 3, 4, 5, 7, 8}[random.nextInt(8)];
      int value = random.nextInt(256) & (index == 5 ? 0x0b : 0xff);
      code.append(
          switch (random.nextInt(7)) {
            case 0 -> "set 0x3c4, %d;".formatted(value << 8 | 2);
            case 1, 2 -> "set 0x3ce, %d;".formatted(value << 8 | index);
            case 3, 4 -> "poke 0xa000, %d, %d;".formatted(random.nextInt(6), value);
            default -> "peek 0xa000, %d;".formatted(random.nextInt(6));
          });
    }
    return code + "call planes";
  }

  private static String textCalls(Random random, int columns, int rows) {
    StringBuilder code = new StringBuilder("call pattern;");
    for (int i = 0; i < 400; i++) {
      int bx = random.nextInt(3) << 8 | random.nextInt(256);
      int at = position(random, columns + 2, rows + 1);
      code.append(
          switch (random.nextInt(10)) {
            case 0 -> ask(0x0100, 0, random.nextInt(0x10000) & 0x2f0f, 0) + "call registers;";
            case 1 -> ask(0x0200, bx, 0, at);
            case 2 -> ask(0x0300, random.nextInt(10) << 8, 0, 0);
            case 3 -> ask(0x0500 | random.nextInt(3), 0, 0, 0) + "call fields;";
            case 4 -> ask(scroll(random), bx << 8 & 0xffff, position(random, 20, 9), at);
            case 5 -> ask(0x0800, bx, 0, 0);
            case 6 -> ask(0x0900 + random.nextInt(512), bx, random.nextInt(200), 0);
            case 7 -> ask(0x1300 | random.nextInt(4), bx, random.nextInt(300), at);
            default -> ask(0x0e00 | random.nextInt(16), bx, 0, 0);
          });
      code.append(i % 40 == 39 ? "sum 0xb800, 0, 0x8000;" : "");
    }
    return code.toString();
  }

  private static String drawingCalls(Random random) {
    StringBuilder code = new StringBuilder();
    for (int i = 0; i < 120; i++) {
      int colour = random.nextInt(256);
      int at = position(random, 40, 24);
      int x = random.nextInt(30);
      int y = random.nextInt(4);
      code.append(
          switch (random.nextInt(8)) {
            case 0 -> ask(0x0200, 0, 0, at);
            case 1 -> ask(scroll(random), colour << 8, position(random, 10, 5), at);
            case 2 -> ask(0x0900 + random.nextInt(512), colour, 3, 0) + ask(0x0800, 0, 0, 0);
            case 3, 4 -> ask(0x0c00 | colour, 0, x, y) + ask(0x0d00, 0, x, y);
            case 5 -> ask(0x1300 | random.nextInt(4), colour, random.nextInt(40), at);
            default -> ask(0x0e00 | random.nextInt(256), colour, 0, 0);
          });
    }
    return code + "video 0x0200, 0, 0, 0x1d00; video 0x0e0a, 3; call registers;";
  }

  private static int scroll(Random random) {
    return 0x0600 + random.nextInt(2) * 0x100 + random.nextInt(5);
  }

  private static int position(Random random, int columns, int rows) {
    return random.nextInt(rows) << 8 | random.nextInt(columns);
  }

  private static String ask(int ax, int bx, int cx, int dx) {
    return "ask %d, %d, %d, %d;".formatted(ax, bx, cx, dx);
  }

  static Set<String> programs() {
    return PROGRAMS.keySet();
  }

  @ParameterizedTest
  @MethodSource("programs")
  void seesTheSame(String name) throws Exception {
    Guest guest = VideoProgram.of(directory, PROGRAMS.get(name));

    try (Qemu qemu = new Qemu(directory, guest.image())) {
      String ours = guest.run("").serial();

      assertThat(ours)
          .endsWith(VideoProgram.END)
          .isEqualTo(qemu.awaitDebugOutput(VideoProgram.END));
    }
  }
}
