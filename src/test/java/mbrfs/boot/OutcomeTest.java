package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How runs end. */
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
          l: hlt; inc ecx; jmp l                                      | halted          | count timer interrupts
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
          mov dx, 0x1f7; mov al, 0xc8; out dx, al                     | unsupported     | ATA transfers by DMA
          mov dx, 0x1f7; mov al, 0xb0; out dx, al                     | unsupported     | ATA command B0h
          mov al, 0xc1; out 0x64, al                                  | unsupported     | command C1h
          mov al, 0x0a; out 0x70, al; mov al, 6; out 0x71, al         | unsupported     | time base
          mov al, 0x12; out 0x20, al; mov al, 8; out 0x21, al; hlt    | unsupported     | 8080
          mov ax, 0x5307; mov bx, 1; mov cx, 3; int 0x15              | halted          | switched the machine off
          protect; mov eax, [0xfee00020]                              | unsupported     | APIC
          protect; mov eax, cr0; bts eax, 31; mov cr0, eax            | fault           | Paging was switched on
          l: out 0xe9, al; jmp l                                      | limit           | printed more than
          l: hlt; inc ax; push ax; call putc; pop ax; jmp l           | limit           | still drawing
          """)
  void endsWithAReason(String code, String outcome, String reason) throws Exception {
    BootResult result = run(code, "");

    assertThat(result.outcome().label()).as(result.report()).isEqualTo(outcome);
    assertThat((String) Guest.json(result).get("reason")).contains(reason);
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
        "say 'ready'; mov cx, 30; l: say 10; loop l",
        "say 'ready', 13, 'later'",
        "say 'ready'; mov ax, 3; int 0x10",
        "say 'ready'; mov ax, 0x13; int 0x10",
        "mov cx, 1998; l: say '.'; loop l; say 'ready'; mov cx, 30; m: say 10; loop m",
        "push 0xb800; pop es; mov dword [es:0], 0x07650772; mov dword [es:4], 0x07640761; mov word"
            + " [es:8], 0x0779; xor di, di; mov cx, 2000; rep stosw"
      })
  void expectedTextCountsEvenIfItIsGone(String code) throws Exception {
    assertThat(run(code, "").screen()).doesNotContain("ready");
    assertThat(run(code, "expect-text=ready").verdict()).isEqualTo(Verdict.PASS);
    assertThat(run(code, "expect-text=ready!").verdict()).isEqualTo(Verdict.FAIL);
  }

  @ParameterizedTest(name = "{0}")
  @ValueSource(
      strings = {
        "push 0xb900; pop es; mov dword [es:0], 0x074b074f; mov dword [es:0], 0",
        "push 0xb800; pop es; mov dword [es:0], 0x004b004f; mov dword [es:0], 0",
        "say 'NK', 13, 'ON'"
      })
  void textThatWasNeverShownDoesNot(String code) throws Exception {
    assertThat(run(code, "expect-text=OK").verdict()).isEqualTo(Verdict.FAIL);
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
