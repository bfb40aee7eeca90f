package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The devices and the BIOS's services for them must answer here as they do in QEMU. */
class DevicesAgainstQemuTest {
  private static final Map<String, String> PROGRAMS = new LinkedHashMap<>();

  static {
    PROGRAMS.put(
        "the state at power-on",
        """
        get 0x21; get 0xa1; get 0x64; get 0x92; get 0x3f9; get 0x3fa; get 0x3fc; get 0x3fd; get 0x3fe; get 0x1f7; get 0x177
        get_clock 0x0a, 0x7f; get_clock 0x0b; get_clock 0x0d; show [0x475], [0x47c], [0x480], [0x482], [0x496]
        les bx, [0x41 * 4]; show [es:bx], [es:bx + 2], [es:bx + 5], [es:bx + 8], [es:bx + 14]\
        """);
    PROGRAMS.put(
        "fixed entry points",
        """
        %assign v 0; %rep 0x1d; %if v == 2 || v == 5 || v == 8 || v == 9 || v > 0x10 && v != 0x18; show [4 * v]; %endif; %assign v v + 1; %endrep
        pushf; call 0xf000:0xf841; show ax; mov ax, 0x0e41; pushf; call 0xf000:0xff53
        mov ah, 0x88; pushf; call 0xf000:0xf859; status; push 0xffff; pop es; show [es:0], [es:2]\
        """);
    PROGRAMS.put(
        "the timer's modes",
        """
        cli; put 0x61, 1
        %assign m 0; %rep 4; put 0x43, 0xb0 + m; put 0x42, 0, 0xf0; put 0x43, 0xe8; get 0x42, 0x3f; %assign m m + 2; %endrep
        put 0x43, 0xb0; put 0x42, 0, 0x80; await 0x61, 0x20, 0x20; put 0x43, 0xe8; get 0x42
        put 0x61, 0; put 0x43, 0xb2; put 0x42, 0, 0x10; put 0x61, 1; await 0x61, 0x20, 0x20; get 0x61, 0x2f
        put 0x43, 0xb6; put 0x42, 0, 0; await 0x61, 0x20, 0; await 0x61, 0x20, 0x20; await 0x61, 0x20, 0
        put 0x43, 0x94; put 0x42, 100; put 0x43, 0x80; get 0x42, 0x80; get 0x42, 0x80\
        """);
    PROGRAMS.put(
        "a one-shot timer and the request register",
        """
        cli; hook 8, tick; put 0x43, 0x30; put 0x40, 0, 0x20; put 0x20, 0x0a; await 0x20, 1, 1; sti; l: cmp byte [n], 0; je l
        put 0x43, 0x38; put 0x40, 0, 0x20; m: cmp byte [n], 2; jb m; jmp over; tick: inc byte [cs:n]; chain; n: db 0; over:\
        """);
    PROGRAMS.put(
        "the clock's formats and carries",
        """
        cli; clock 0x0b, 0x82; clock 0, 0x59; clock 2, 0x59; clock 4, 0x23; clock 7, 0x28; clock 8, 0x02; clock 9, 0x24; clock 0x0b, 2
        put 0x70, 2; await 0x71, 0xff, 0; get_clock 4; get_clock 7; get_clock 8
        clock 0x0b, 0x84; clock 0x32, 20; clock 9, 24; clock 7, 1; clock 0, 0; clock 2, 42; clock 4, 0x8b; clock 0x0b, 4; get_clock 2; get_clock 4
        clock 0x0b, 2; get_clock 2; get_clock 4; clock 0x0d, 0; get_clock 0x0d; clock 0x50, 0x5a; get_clock 0xd0\
        """);
    PROGRAMS.put(
        "the clock's interrupts",
        """
        cli; hook 0x70, rtc; get_clock 0x0c, 0; clock 0x0a, 0x2a; clock 0x0b, 0x42; sti; l: hlt; cmp byte [n], 5; jb l
        cli; show [seen]; clock 0x0b, 0x12; get_clock 0x0c, 0; mov byte [mask], 0x90; sti; m: hlt; test byte [seen], 0x10; jz m
        cli; show [seen]; jmp over
        rtc: pusha; inc byte [n]; put 0x70, 0x0c; in al, 0x71; and al, [mask]; mov [seen], al; put 0xa0, 0x20; out 0x20, al; popa; iret
        n: db 0; mask: db 0xc0; seen: dw 0; over:\
        """);
    PROGRAMS.put(
        "the BIOS's clock",
        """
        mov ah, 5; mov cx, 0x1999; mov dx, 0x1230; int 0x1a; status; mov ah, 3; mov cx, 0x0130; xor dx, dx; int 0x1a; status
        mov ah, 4; int 0x1a; status; show cx, dx; mov ah, 2; int 0x1a; status; show cx
        hook 0x4a, ring; mov ah, 6; mov dx, 0xff00; int 0x1a; status; mov ah, 6; int 0x1a; status; l: hlt; cmp byte [n], 0; je l
        mov ah, 7; int 0x1a; status; mov ah, 1; mov cx, 0x18; mov dx, 0xaf; int 0x1a; m: hlt; cmp byte [0x470], 0; je m
        mov ah, 0; int 0x1a; show cx, [0x470]; mov word [0x43f], 0x0201; sleep 3; show [0x440]
        jmp over; ring: inc byte [cs:n]; iret; n: db 0; over:\
        """);
    PROGRAMS.put(
        "the BIOS's waits",
        """
        mov ax, 0x8300; mov bx, n; mov cx, 8; xor dx, dx; int 0x15; status; mov ax, 0x8300; int 0x15; status
        mov ax, 0x8600; int 0x15; status; l: cmp byte [n], 1; je l; show [n]
        mov ax, 0x8300; int 0x15; mov ax, 0x8301; int 0x15; status; mov ax, 0x8600; mov cx, 1; int 0x15; status; show [0x4a0]
        jmp over; n: dw 1; over:\
        """);
    PROGRAMS.put(
        "power management",
        """
        %macro apm 1; mov ax, 0x5300 + %1; mov bx, 1; xor cx, cx; xor dx, dx; int 0x15; status; show bx, cx, dx; %endmacro
        apm 0; apm 1; apm 0x0e; apm 8; apm 0x0a; apm 0x0b; apm 0x0f; apm 0x10; apm 5; apm 7; apm 0x0c; apm 4\
        """);
    PROGRAMS.put(
        "the keyboard and its controller",
        """
        cli; put 0x64, 0xad, 0x20; get_reply; put 0x64, 0xae, 0xa8, 0x20; get_reply; put 0x64, 0xa7, 0xab; get_reply
        put 0x64, 0xd0; get_reply; put 0x64, 0xc0; get_reply; put 0x64, 0xd2; put 0x60, 0x42; get 0x64, 0x21; get_reply; get 0x64, 1
        put 0x60, 0xee; get_reply; put 0x60, 0xed; get_reply; put 0x60, 0xee & 7; get_reply; put 0x60, 0xf3; get_reply; put 0x60, 0; get_reply
        put 0x60, 0xf2; get_reply; get_reply; get_reply; put 0x60, 0x77; get_reply; put 0x60, 0xff; get_reply; get_reply; get 0x60
        hook 9, key; put 0x60, 0xf4; sti; l: cmp byte [n], 0; je l; cli; show [n]; jmp over
        key: in al, 0x60; mov [cs:n], al; put 0x20, 0x20; iret; n: dw 0; over:\
        """);
    PROGRAMS.put(
        "locks and the keypad",
        """
        %macro scan 1-*; %rep %0; put 0x64, 0xd2; put 0x60, %1; sleep 1; %rotate 1; %endrep; %endmacro
        %macro key 0; mov ah, 0x10; int 0x16; show ax; mov ah, 0x12; int 0x16; show ax; %endmacro
        scan 0x3a, 0xba, 0x1e; key; scan 0x36, 0x1e; key; scan 0xb6, 0x48; key; scan 0x45, 0xc5, 0x48; key; scan 0xe0, 0x1d, 0x2e; key
        mov ah, 5; mov cx, 0xe00d; int 0x16; mov ah, 0; int 0x16; show ax, [0x497]; mov ah, 9; int 0x16; show ax; mov ah, 0x0a; int 0x16; show bx\
        """);
    PROGRAMS.put(
        "the serial port's interrupts and FIFO",
        """
        cli; put 0x3fb, 0x80; put 0x3f8, 1; get 0x3f8; put 0x3fb, 3; put 0x3fc, 0x1b; put 0x3f9, 0xf7; get 0x3f9; get 0x3fa; get 0x3fa
        put 0x3f8, 0x41; get 0x3fa; put 0x3f8, 0x42; get 0x3fa; get 0x3fd; get 0x3fd; get 0x3f8; get 0x3fa; get 0x3fa
        put 0x3f9, 1; put 0x3fa, 0x47; put 0x3f8, 1, 2; await 0x3fa, 0xff, 0xcc; put 0x3f8, 3, 4; get 0x3f8; get 0x3f8; put 0x3fa, 3; get 0x3fd
        put 0x3ff, 0x5a; get 0x3ff; get 0x3fe, 0xf0; put 0x20, 0x0a; put 0x3f8, 7; get 0x20, 0x10\
        """);
    PROGRAMS.put(
        "the BIOS's serial port and printer",
        """
        mov ax, 0x00e3; xor dx, dx; int 0x14; status; get 0x3fb; mov ax, 0x0200; xor dx, dx; int 0x14; status
        mov ax, 0x0300; inc dx; int 0x14; status; mov ax, 0x0200; xor dx, dx; int 0x17; status\
        """);
    PROGRAMS.put(
        "ATA: identity, errors and reset",
        """
        cli; ata 0xec, 0, 0; get 0x1f7; mov dx, 0x1f0; mov di, 0x1000; mov cx, 256; rep insw; get 0x1f7
        show [0x1002], [0x1006], [0x100c], [0x1078], [0x10c8]; ata 0xa1, 0, 0; get 0x1f7; get 0x1f1
        ata 0x20, 1, 2048; get 0x1f7; get 0x1f1; ata 0xe7, 0, 0; get 0x1f7; ata 0xf8, 0, 0; get 0x1f3; get 0x1f4
        put 0x1f6, 0xf0; get 0x1f7; put 0x1f6, 0xe0; put 0x3f6, 4, 0; await 0x3f6, 0x80, 0; get 0x1f1; get 0x1f2; get 0x1f3; get 0x1f4
        put 0x1f6, 0xa1; put 0x1f2, 1; put 0x1f3, 2; put 0x1f4, 1; put 0x1f7, 0x20; ata_in 0x1000
        put 0x1f6, 0x40; put 0x1f2, 0, 2; put 0x1f3, 0, 0x34; put 0x1f4, 0, 2; put 0x1f5, 0, 0; put 0x1f7, 0x24; ata_in 0x1000; ata_in 0x1000\
        """);
    PROGRAMS.put(
        "ATA: an interrupt for each sector",
        """
        hook 0x76, disk; put 0x3f6, 0; sti; ata 0x20, 2, 100; l: cmp byte [n], 1; jb l; ata_in 0x1000; m: cmp byte [n], 2; jb m; ata_in 0x1000
        put 0x3f6, 2; ata 0x20, 1, 7; ata_in 0x1000; sleep 2; show [n]; jmp over
        disk: pusha; inc byte [cs:n]; mov dx, 0x1f7; in al, dx; put 0xa0, 0x20; out 0x20, al; popa; iret; n: dw 0; over:\
        """);
  }

  @TempDir Path directory;

  static Set<String> programs() {
    return PROGRAMS.keySet();
  }

  private void compare(String program) throws Exception {
    byte[] noise = new byte[1500 * 512];
    new Random(1).nextBytes(noise);
    Guest guest = Guest.large(directory, program + "; say '.end'").put(64, noise);

    BootResult result = guest.runBesideQemu(List.of());

    assertThat(result.screen().replace("\n", "")).as(result.report()).contains(".end");
  }

  @ParameterizedTest
  @MethodSource("programs")
  void answersTheSame(String name) throws Exception {
    compare(PROGRAMS.get(name));
  }

  /** The keyboard controller and COM1 make the requests, and the poll command takes them. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void generatedCommandsToTheInterruptController(int seed) throws Exception {
    Random random = new Random(seed);
    List<String> steps = new ArrayList<>(List.of("cli; put 0x43, 0x38; put 0x40, 2, 0"));
    steps.add("put 0x43, 0xb0; put 0x61, 1; put 0x42, 0, 0; await 0x61, 0x20, 0x20");
    steps.add("put 0x20, 0x11; put 0x21, 8, 4, 1, 1");
    for (int i = 0; i < 150; i++) {
      int line = List.of(1, 4, 1, 4, 2, 6).get(random.nextInt(6));
      steps.add(
          switch (random.nextInt(10)) {
            case 0, 1 -> "put 0x64, 0xd2; put 0x60, 1; in al, 0x60";
            case 2 -> "put 0x3f9, 2, 0";
            case 3, 4 -> "put 0x20, 0x0c; get 0x20";
            case 5 -> "put 0x21, " + (1 | random.nextInt(256) & random.nextInt(256));
            case 6 -> "put 0x20, " + (List.of(0x60, 0xe0, 0xc0).get(random.nextInt(3)) + line);
            case 7 -> "put 0x20, " + (random.nextBoolean() ? 0x20 : 0xa0);
            default -> "put 0x20, 0x0a; get 0x20, 0xfe; put 0x20, 0x0b; get 0x20";
          });
    }
    compare(String.join(";", steps));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void generatedTransfersWithTheDisk(int seed) throws Exception {
    Random random = new Random(seed);
    StringBuilder steps = new StringBuilder("cli");
    for (int i = 0; i < 30; i++) {
      int count = 1 + random.nextInt(5);
      int lba = 64 + random.nextInt(40);
      boolean inBlocks = random.nextBoolean();
      if (inBlocks) {
        steps.append("; ata 0xc6, %d, 0".formatted(1 << random.nextInt(3)));
      }
      boolean write = random.nextInt(3) == 0;
      int command = write ? inBlocks ? 0xc5 : 0x30 : inBlocks ? 0xc4 : 0x20;
      steps.append("; ata %d, %d, %d".formatted(command, count, lba));
      steps.append((write ? "; ata_out 0x1000" : "; ata_in 0x1000").repeat(count));
      steps.append("; get 0x1f7; get 0x1f2");
    }
    compare(steps + "; mov dl, 0x80; read 3, 0x2000; show [0x2000]");
  }

  @ParameterizedTest
  @ValueSource(ints = {1 << 20, 4 << 20, 10_000_384, 600 << 20})
  void theGeometryStaysWithinTheDisk(int bytes) throws Exception {
    Guest guest =
        Guest.large(
            directory,
            """
            mov ah, 8; int 0x13; show cx, dx; mov dl, 0x80; mov bx, 0x1000; mov ax, 0x201; int 0x13; status
            inc ch; mov ax, 0x201; int 0x13; status; inc ch; mov ax, 0x201; int 0x13; mov al, 0; status
            mov ah, 0x15; int 0x13; show cx, dx; les bx, [0x41 * 4]; show [es:bx + 2], [es:bx + 9], [es:bx + 14]\
            """);

    assertThat(guest.put(bytes / 512 - 1, new byte[512]).runBesideQemu(List.of()).screen())
        .contains("0001 0000 0001 0000 0100 FFFF");
  }

  @Test
  void transfersThroughThePortsShowInTheReport() throws Exception {
    Guest guest =
        Guest.large(
                directory,
                """
                ata 0x20, 2, 40; ata_in 0x1000; ata_in 0x1200; ata 0x30, 1, 50; ata_out 0x1000; ata 0x20, 1, 5000; jmp 0x1000\
                """)
            .put(40, Guest.sector(directory, "say 'loaded'"));

    BootResult result = guest.run("");

    assertThat(result.report())
        .contains(
            "reads sectors 40-41 to 0x1000 by ATA",
            "writes sector 50 from 0x1000 by ATA",
            "fails to read sector 5000 by ATA: runs past the end",
            "changed 1 sector");
    assertThat(result.trace()).contains("read sector 41 of drive 0x80 to 0x1200 by ATA");
  }
}
