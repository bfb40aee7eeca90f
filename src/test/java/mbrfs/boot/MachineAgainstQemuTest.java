package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Small programs that use the BIOS and the devices must print the same here as in QEMU. */
class MachineAgainstQemuTest {
  private static final Map<String, String> PROGRAMS = new LinkedHashMap<>();

  static {
    PROGRAMS.put(
        "teletype",
        "say 'ab', 8, 'c', 7, 9, 13, 'X', 10, 1, 0xb0, 0xe1; mov cx, 2100; l: mov al, cl; or al,"
            + " 0x40; call putc; loop l");
    PROGRAMS.put(
        "cursor and cells",
        """
        mov ah, 2; mov bh, 0; mov dx, 0x034c; int 0x10; mov ax, 0x0941; mov bl, 0x1e; mov cx, 7; int 0x10
        mov ax, 0x0a42; mov cx, 2; int 0x10; mov ah, 8; int 0x10; mov si, ax; mov ah, 3; int 0x10
        mov ah, 0x0f; int 0x10; say 13, 10, 10; show si, cx, dx, ax, [0x44a], [0x44c], [0x463]
        push 0xb800; pop es; mov word [es:2], 0x0721\
        """);
    PROGRAMS.put(
        "scrolling",
        """
        mov cx, 900; l: mov al, cl; or al, 0x40; call putc; loop l
        mov ax, 0x0602; mov bh, 7; mov cx, 0x0105; mov dx, 0x0610; int 0x10
        mov ax, 0x0701; mov cx, 0x0220; mov dx, 0x0960; int 0x10
        mov ax, 0x0600; mov cx, 0x0000; mov dx, 0x0102; int 0x10\
        """);
    PROGRAMS.put(
        "strings",
        """
        mov ax, 0x1301; mov bx, 7; mov cx, 6; mov dx, 0x024e; mov bp, text; int 0x10
        mov ax, 0x1302; mov cx, 2; mov dx, 0x0800; int 0x10; jmp finished; text: db 'abc', 13, 10, 'd'; finished:\
        """);
    PROGRAMS.put(
        "disk by CHS",
        """
        read 1, 0x8000, 2; status; show [0x81fe]; read 0, 0x8000; mov al, 0; status
        mov ah, 1; int 0x13; mov al, 0; status; mov ax, 0; int 0x13; status
        mov ax, 0x0301; mov cx, 5; mov bx, 0x7c00; int 0x13; status; read 5, 0x9000; show [0x91fe]
        mov ax, 0x0401; int 0x13; status; mov ax, 0x7700; int 0x13; status; read 1, 0x8000, 0; status
        mov ah, 8; int 0x13; and cx, 63; show cx, dx; mov dl, 0x85; read 1, 0x8000; mov al, 0; status\
        """);
    PROGRAMS.put(
        "disk by LBA",
        """
        mov ax, 0x4100; mov bx, 0x55aa; int 0x13; status; show bx, cx
        mov si, packet; mov ah, 0x42; int 0x13; status; show [0x81fe], [si + 2]
        mov word [si + 8], 7; mov ah, 0x43; int 0x13; status; mov ah, 0x44; int 0x13; status
        mov word [si + 8], 2048; mov ah, 0x42; int 0x13; status
        mov si, 0x9000; mov word [si], 26; mov ah, 0x48; int 0x13; status; show [si], [si + 16], [si + 24]
        jmp finished; packet: dw 16, 1, 0x8000, 0, 0, 0, 0, 0; finished:\
        """);
    PROGRAMS.put(
        "memory",
        """
        int 0x12; show ax, [0x40e]; mov ah, 0x88; int 0x15; status
        xor ebx, ebx; mov di, 0x8000; mov eax, 0xe820; mov edx, 0x534d4150; mov ecx, 24; int 0x15
        status; show bx, cx, [di], [di + 8], [di + 10], [di + 16]
        mov ax, 0xe801; int 0x15; status; mov ax, 0x7700; int 0x15; status\
        """);
    PROGRAMS.put(
        "A20",
        """
        push 0xffff; pop es; mov word [0x600], 1; mov word [es:0x610], 2
        mov ax, 0x2400; int 0x15; show [es:0x610]; mov ax, 0x2402; int 0x15; status
        in al, 0x92; or al, 2; out 0x92, al; show [es:0x610]
        mov al, 0xd1; out 0x64, al; mov al, 0xdd; out 0x60, al; show [es:0x610]
        mov al, 0xd1; out 0x64, al; mov al, 0xdf; out 0x60, al; show [es:0x610]\
        """);
    PROGRAMS.put(
        "unreal mode and moving memory",
        """
        protect; unprotect; mov ebx, 0x200000; mov word [es:ebx], 0x1234
        mov si, table; mov cx, 1; mov ah, 0x87; int 0x15; show [0x8000]; jmp finished
        table: dq 0, 0, 0x000093200000ffff, 0x000093008000ffff, 0, 0; finished:\
        """);
    PROGRAMS.put(
        "hooks",
        """
        mov eax, [0x40]; mov [0x600], eax; mov dword [0x40], video; mov dword [0x70], tick; sti
        l: cmp byte [ticks], 3; jb l; say 'hal'; jmp finished
        video: cmp al, 'h'; jne chain; inc ax; chain: jmp far [cs:0x600]
        tick: inc byte [cs:ticks]; iret; ticks: db 0; finished:\
        """);
    PROGRAMS.put(
        "exceptions",
        """
        mov dword [0], skip; mov dword [4], step; mov dword [24], skip; mov cl, 0; div cl; ud2
        xor di, di; pushf; pop ax; or ah, 1; push ax; popf; nop; nop; and ah, 0xfe; push ax; popf; show di; jmp finished
        skip: pop ax; show ax; add ax, 2; push ax; iret; step: inc di; iret; finished:\
        """);
    PROGRAMS.put(
        "protected-mode interrupts",
        """
        protect; lidt [idtr]; mov ax, 0x48; mov fs, ax; back: mov [0x600], ebx
        mov al, 0x11; out 0x20, al; mov al, 0x20; out 0x21, al; mov al, 4; out 0x21, al; mov al, 1; out 0x21, al
        mov al, 0xfe; out 0x21, al; lidt [idtr2]; xor ebx, ebx; sti; hlt; hlt; cli; mov [0x602], ebx; lidt [ivt]; jmp over
        fault: pop ebx; mov dword [esp], back; iretd
        tick: inc ebx; mov al, 0x20; out 0x20, al; iretd
        gates: dw fault, 8, 0x8e00, 0, tick, 8, 0x8e00, 0
        idtr: dw 0x7ff, gates - 13 * 8, 0; idtr2: dw 0x7ff, gates - 31 * 8, 0; ivt: dw 0x3ff, 0, 0
        over: unprotect; show [0x600], [0x602]\
        """);
    PROGRAMS.put(
        "the keyboard buffer and controller",
        """
        mov ah, 5; mov cx, 0x1e61; int 0x16; mov ah, 1; int 0x16; show ax; mov ah, 0x10; int 0x16; show ax
        mov ah, 1; int 0x16; setz al; cbw; show ax
        cli; mov al, 0xaa; out 0x64, al; call get
        mov al, 0xf0; out 0x60, al; call get; mov al, 0; out 0x60, al; call get; call get; jmp finished
        get: in al, 0x64; test al, 1; jz get; in al, 0x60; show ax; ret; finished:\
        """);
    PROGRAMS.put(
        "the serial port",
        """
        show [0x400]; xor dx, dx; mov ax, 0x00e3; int 0x14; mov ax, 0x0141; int 0x14; and ax, 0x80ff; show ax
        mov dx, 0x3fc; mov al, 0x1e; out dx, al; mov dl, 0xf8; mov al, 0xae; out dx, al; mov ax, 0; in al, dx; show ax\
        """);
  }

  @TempDir Path directory;

  static Set<String> programs() {
    return PROGRAMS.keySet();
  }

  @ParameterizedTest
  @MethodSource("programs")
  void printsTheSame(String name) throws Exception {
    Guest guest =
        Guest.of(directory, "setup; mov ax, 3; int 0x10;" + PROGRAMS.get(name) + "; say '.end'");

    BootResult result = guest.runBesideQemu(List.of());

    assertThat(result.screen().replace("\n", "")).contains(".end");
    assertThat(result.outcome()).isEqualTo(Outcome.HALTED);
  }

  @Test
  void keysHaveTheSameCodes() throws Exception {
    Guest guest = Guest.of(directory, "setup; l: show ax; mov ah, 0x10; int 0x16; jmp l");

    BootResult result =
        guest.runBesideQemu(
            List.of(
                "a",
                "shift-a",
                "ret",
                "esc",
                "f1",
                "f12",
                "shift-f2",
                "down",
                "delete",
                "ctrl-x",
                "alt-x",
                "backspace",
                "ctrl-up",
                "alt-home",
                "alt-1",
                "ctrl-2",
                "ctrl-3",
                "ctrl-ret",
                "ctrl-tab",
                "tab"));

    assertThat(result.screen()).startsWith("0000 1E61 1E41 1C0D 011B 3B00 8600");
  }

  @Test
  void aKeyboardHandlerGetsTheSameScanCodes() throws Exception {
    Guest guest =
        Guest.of(
            directory,
            """
            setup; mov dword [9 * 4], key; say '>'; sti; jmp $
            key: xor ax, ax; in al, 0x60; show ax; mov al, 0x20; out 0x20, al; iret\
            """);

    BootResult result = guest.runBesideQemu(List.of("a", "up"));

    assertThat(result.screen()).isEqualTo(">001E 009E 00E0 0048 00E0 00C8\n");
    assertThat(result.outcome()).isEqualTo(Outcome.WAITING_FOR_KEY);
  }
}
