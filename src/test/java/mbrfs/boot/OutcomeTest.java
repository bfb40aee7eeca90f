package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How runs end, and that waiting takes the guest's time and not ours. */
class OutcomeTest {
  @TempDir Path directory;

  private BootResult run(String code, String options) throws Exception {
    return Guest.of(directory, "setup; " + code).run(options);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          jmp $                                                       | halted          | endless loop
          cli; jmp $                                                  | halted          | endless loop
          cli; mov dword [36], 0x7c00; jmp $                          | halted          | endless loop
          l: hlt; jmp l                                               | halted          | at 0000:7c11
          mov al, 0xff; out 0x21, al; hlt                             | halted          | no interrupt left
          l: hlt; inc ecx; jmp l                                      | halted          | no further in 10 minutes
          l: read 1, 0x8000; jmp l                                    | halted          | endless loop
          mov ah, 0; int 0x16                                         | waiting-for-key | at 0000:7c13
          l: mov ah, 1; int 0x16; jz l                                | waiting-for-key | at 0000:7c13
          l: inc esi; mov ah, 1; int 0x16; jz l                       | waiting-for-key | waits for a key
          cli; l: in al, 0x64; test al, 1; jz l                       | waiting-for-key | waits for a key
          mov dx, 0x3fd; l: in al, dx; test al, 1; jz l               | waiting-for-key | waits for a key
          l: say 13, 'key?'; mov ah, 1; int 0x16; jz l                | waiting-for-key | waits for a key
          int 0x18                                                    | boot-failed     | INT 18h
          int 0x19                                                    | boot-failed     | INT 19h
          jmp 0xffff:0                                                | boot-failed     | reset vector
          mov al, 0xfe; out 0x64, al                                  | boot-failed     | reset the machine
          ud2                                                         | fault           | invalid opcode: ud2 at 0000:7c11
          div ax                                                      | fault           | divide error
          protect; mov ax, 24; mov ds, ax; mov al, [0x10000]          | fault           | past the limit of DS
          jmp 0x2000:0                                                | fault           | nothing loaded, at 2000:0000, after jmp
          jmp 0x7df0                                                  | fault           | nothing loaded, at 0000:7e00
          jmp 0x7bf0                                                  | fault           | nothing loaded, at 0000:7bf0
          l: inc eax; jmp l                                           | limit           | budget ran out
          protect; int 0x10                                           | fault           | no gate for interrupt 0x10
          protect; mov ax, 0x40; mov ds, ax                           | fault           | selector 0x40
          fld1                                                        | unsupported     | fld1 at 0000:7c11
          mov dx, 0x1f7; in al, dx                                    | unsupported     | ATA disk controller
          protect; push 0x20002; push 0; push 0; iretd                | unsupported     | virtual 8086
          protect; mov eax, [0xfee00020]                              | unsupported     | APIC
          protect; mov eax, cr0; bts eax, 31; mov cr0, eax            | kernel          | Paging was switched on
          mov ecx, 0xc0000080; rdmsr; or ah, 1; wrmsr; mov eax, 0x80000001; mov cr0, eax | kernel | Long mode
          l: out 0xe9, al; jmp l                                      | limit           | printed more than
          l: hlt; inc ax; push ax; call putc; pop ax; jmp l           | limit           | still drawing
          """)
  void endsWithAReason(String code, String outcome, String reason) throws Exception {
    BootResult result = run(code, "");

    assertThat(result.outcome().label()).as(result.report()).isEqualTo(outcome);
    assertThat((String) Guest.json(result).get("reason")).contains(reason);
  }

  @ParameterizedTest(name = "{0}")
  @ValueSource(
      strings = {
        "mov ah, 0; int 0x1a; lea bx, [edx + 547]; l: mov ah, 1; int 0x16; mov ah, 0; int 0x1a; cmp"
            + " dx, bx; jb l",
        "mov ebx, [0x46c]; add ebx, 547; l: cmp [0x46c], ebx; jb l",
        "mov cx, 547; l: hlt; loop l",
        "mov bx, [0x46c]; add bx, 547; l: say 13, 'time', 13; cmp [0x46c], bx; jb l",
        "mov cx, 0x1c9; mov dx, 0xc380; mov ah, 0x86; int 0x15",
        "mov dword [0x70], tick; l: cmp word [n], 547; jb l; jmp over; tick: inc word [cs:n]; iret;"
            + " n: dw 0; over:",
        "l: mov ah, 2; int 0x1a; cmp dh, 0x30; jb l",
        "cli; l: mov al, 0; out 0x70, al; in al, 0x71; cmp al, 0x30; jb l",
        "l: rdtsc; cmp edx, 7; jb l",
        "mov al, 0x34; out 0x43, al; mov al, 0x9c; out 0x40, al; mov al, 0x2e; out 0x40, al; mov"
            + " cx, 3001; l: hlt; loop l",
        "cli; mov cx, 547; l: mov al, 0xb0; out 0x43, al; mov al, 0xff; out 0x42, al; out 0x42, al;"
            + " mov al, 1; out 0x61, al; w: in al, 0x61; test al, 0x20; jz w; loop l"
      })
  void thirtySecondsPassOnEveryClock(String code) throws Exception {
    BootResult result = run(code + "; say 'time'", "max-instructions=1M");

    assertThat(result.screen()).isEqualTo("time\n");
    assertThat((Integer) Guest.json(result).get("milliseconds")).isBetween(29_900, 31_000);
  }

  @Test
  void aPartitionedDiskWithoutBootCodeSaysSo() throws Exception {
    BootResult result = Guest.partitioned(directory, "").put(0, new byte[440]).run("");

    assertThat(result.report()).contains("Outcome: fault", "The MBR has no code", "no hazards");
  }

  @Test
  void aTimeoutThatCountsPollsRunsOut() throws Exception {
    assertThat(run("xor cx, cx; l: mov ah, 1; int 0x16; loopz l; say 'time'", "").screen())
        .isEqualTo("time\n");
  }

  @ParameterizedTest(name = "{0}")
  @ValueSource(
      strings = {
        "mov ah, 0; int 0x16",
        "l: mov ah, 1; int 0x16; jz l",
        "mov ah, 1; int 0x16; jz finish",
        "flush: mov ah, 1; int 0x16; jz ask; mov ah, 0; int 0x16; jmp flush; ask: mov ah, 0; int"
            + " 0x16",
        "l: mov bx, [0x41a]; cmp bx, [0x41c]; je l; mov ax, [0x400 + bx]",
        "l: in al, 0x64; test al, 1; jz l; in al, 0x60; add al, 'x' - 0x2d",
        "l: in al, 0x60; cmp al, 0x2d; jne l; mov al, 'x'",
        "xor dx, dx; mov ah, 2; int 0x14",
        "mov al, 0xfd; out 0x21, al; mov cx, 2; xor dx, dx; mov ah, 0x86; int 0x15; mov dword [36],"
            + " key; jmp $; key: in al, 0x60; add al, 'x' - 0x2d",
        "mov eax, [36]; mov [0x600], eax; mov dword [36], key; mov ah, 0; int 0x16; jmp over; key:"
            + " jmp far [cs:0x600]; over:"
      })
  void aKeyArrivesHoweverItIsAskedFor(String code) throws Exception {
    assertThat(run(code + "; call putc", "keys=x").screen()).isEqualTo("x\n");
  }

  @Test
  void expectationsDecideTheVerdict() throws Exception {
    Guest guest =
        Guest.of(
            directory,
            "setup; mov cx, 78; l: say '.'; loop l; say 'wrapped'; mov al, 'S'; out 0xe9, al");

    assertThat(guest.run("").verdict()).isEqualTo(Verdict.UNDECIDED);
    assertThat(guest.run("expect=halted").verdict()).isEqualTo(Verdict.PASS);
    assertThat(guest.run("expect-text=wrapped expect-text=S").verdict()).isEqualTo(Verdict.PASS);
    assertThat(guest.run("expect=kernel expect-text=S").report())
        .contains("(fail)", "expected to be kernel");
    assertThat(guest.run("expect=halted expect-text='no such'").report())
        .contains("(fail)", "'no such' is neither");
  }

  @Test
  void anUnknownFunctionFailsAndIsNoted() throws Exception {
    BootResult result = run("mov ax, 0x7700; int 0x15; status; int 0x21; in al, 0x33", "");

    assertThat(result.screen()).isEqualTo("8600 FFFF\n");
    assertThat(result.report())
        .contains("no INT 15h AH=77h, called at 0000:7c14", "no INT 21h", "port 0x33");
  }

  @Test
  void guestTextNeverActsOnATerminal() throws Exception {
    BootResult result =
        run("mov cx, 256; l: mov al, cl; out 0xe9, al; call putc; loop l", "trace=yes");

    assertThat(result.report() + result.json() + result.screen() + result.serial() + result.trace())
        .doesNotContainPattern("[\\p{Cc}&&[^\n]]");
    assertThat(result.serial()).contains("\\x1b");
  }
}
