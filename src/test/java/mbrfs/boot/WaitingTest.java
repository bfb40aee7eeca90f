package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Waiting takes the guest's time and not ours, and work is never taken for waiting. */
class WaitingTest {
  private static final String COUNTDOWN =
      """
      again: mov si, '3'; l: say 13, 'in '; mov ax, si; call putc; mov di, [0x46c]; add di, 18
      w: hlt; mov ah, 1; int 0x16; cmp di, [0x46c]; jne w; dec si; cmp si, '0'; jne l
      """;

  @TempDir Path directory;

  private BootResult run(String code, String options) throws Exception {
    return Guest.large(directory, code).run(options);
  }

  private static int number(BootResult result, String field) throws Exception {
    return (Integer) Guest.json(result).get(field);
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
        "hook 0x1c, tick; l: cmp word [n], 547; jb l; jmp over; tick: inc word [cs:n]; iret; n: dw"
            + " 0; over:",
        "l: mov ah, 2; int 0x1a; cmp dh, 0x30; jb l",
        "cli; put 0x70, 0; await 0x71, 0xff, 0x30",
        "cli; put 0x70, 0x0a; mov cx, 30; l: await 0x71, 0x80, 0x80; await 0x71, 0x80, 0; loop l",
        "l: rdtsc; cmp edx, 7; jb l",
        "put 0x43, 0x34; put 0x40, 0x9c, 0x2e; mov cx, 3001; l: hlt; loop l",
        "cli; put 0x61, 1; mov cx, 547; l: put 0x43, 0xb0; put 0x42, 0xff, 0xff; await 0x61, 0x20,"
            + " 0x20; loop l",
        "mov cx, 2103; l: await 0x3da, 8, 0; await 0x3da, 8, 8; loop l"
      })
  void thirtySecondsPassOnEveryClock(String code) throws Exception {
    BootResult result = run(code + "; say 'time'", "max-instructions=30M");

    assertThat(result.screen()).as(result.report()).isEqualTo("time\n");
    assertThat(number(result, "milliseconds")).isBetween(29_950, 30_100);
    assertThat(number(result, "instructions")).isLessThan(2_000_000);
  }

  @ParameterizedTest(name = "{0}")
  @ValueSource(
      strings = {
        "mov bx, [0x46c]",
        "rdtsc",
        "put 0x43, 0; in al, 0x40; in al, 0x40",
        "in al, 0x61",
        "mov ah, 0; int 0x1a",
        "mov ah, 2; int 0x1a",
        "mov dx, 0x3da; in al, dx"
      })
  void workThatLooksAtAClockTakesNoLongerForIt(String look) throws Exception {
    BootResult result = run("mov si, 30000; l:" + look + "; dec si; jnz l; say 'done'", "");

    assertThat(result.screen()).isEqualTo("done\n");
    assertThat(number(result, "milliseconds")).isLessThan(100);
  }

  @Test
  void aCalibrationCountsEveryRound() throws Exception {
    BootResult result =
        run(
            """
            sleep 1; mov bx, [0x46c]; xor eax, eax; l: inc eax; cmp bx, [0x46c]; je l
            xor edx, edx; mov ecx, 1000; div ecx; show ax\
            """,
            "");

    // A tick has 54.925 ms, and a round three instructions of 10 ns.
    assertThat(Integer.parseInt(result.screen().strip(), 16)).isEqualTo(54_925 / 30);
  }

  @Test
  void aDeadlineIsMetToTheMicrosecond() throws Exception {
    BootResult result =
        run(
            """
            rdtsc; lea ebx, [eax + 1234567890]; l: rdtsc; sub eax, ebx; js l; mov [0x600], eax; show [0x602], ax\
            """,
            "");

    assertThat(Long.parseLong(result.screen().replaceAll("\\s", ""), 16)).isLessThan(5000);
  }

  @Test
  void theTimeStampNeverStandsStill() throws Exception {
    BootResult result =
        run("xor cx, cx; l: mov ebx, eax; rdtsc; cmp eax, ebx; je finish; loop l; say 'rose'", "");

    assertThat(result.screen()).isEqualTo("rose\n");
  }

  @Test
  void refreshTogglesAreNotSkippedOver() throws Exception {
    BootResult result =
        run("mov cx, 33145; l: await 0x61, 0x10, 0; await 0x61, 0x10, 0x10; loop l", "");

    assertThat(number(result, "milliseconds")).isBetween(995, 1005);
  }

  @Test
  void aLongWaitIsSkippedAfterManyShortOnes() throws Exception {
    BootResult result =
        run(
            "mov cx, 3000; l: await 0x61, 0x10, 0; await 0x61, 0x10, 0x10; loop l; m: rdtsc; cmp"
                + " edx, 7; jb m",
            "");

    assertThat(number(result, "milliseconds")).isBetween(30_000, 30_100);
  }

  @Test
  void aSingleValueOfTheTimersCountIsNotSkippedOver() throws Exception {
    BootResult result =
        run("cli; l: put 0x43, 0; in al, 0x40; in al, 0x40; cmp al, 0x70; jne l; say 'seen'", "");

    assertThat(result.screen()).isEqualTo("seen\n");
    assertThat(number(result, "milliseconds")).isLessThan(55);
  }

  @Test
  void aLongWaitThatCountsItsRoundsIsSkippedLateAndSaysSo() throws Exception {
    BootResult result =
        run("mov ebx, [0x46c]; add ebx, 547; l: inc esi; cmp [0x46c], ebx; jb l; say 'time'", "");

    assertThat(result.report()).contains("| time", "counted its rounds");
    assertThat(number(result, "instructions")).isBetween(110_000_000, 150_000_000);
  }

  @Test
  void aTimerHandlerThatReadsTheTimeIsNotEnteredAgain() throws Exception {
    BootResult result =
        run(
            """
            hook 8, tick; mov ah, 0; int 0x16
            tick: pushf; call far [cs:0x600]; pusha; inc word [depth]; mov ah, 0; int 0x1a; mov ah, 0; int 0x1a
            dec word [left]; jz over; dec word [depth]; popa; iret; depth: dw 0; left: dw 91; over: show [depth]\
            """,
            "");

    assertThat(result.screen()).isEqualTo("0001\n");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          cli; l: cmp word [0x46c], 0; jne l                              | halted | endless loop
          l: mov cx, 1; mov ah, 0x86; int 0x15; jmp l                     | halted | endless loop
          l: hlt; xor byte [0x600], 1; jmp l                              | halted | endless loop
          cli; clock 0x0b, 0x82; put 0x70, 0; await 0x71, 0xff, 0x30      | halted | endless loop
          hook 0x1c, t; jmp $; t: inc dword [cs:0x700]; iret              | halted | count timer interrupts
          hook 9, k; jmp $; k: chain                                      | halted | endless loop
          hook 9, k; jmp $; k: push ax; put 0x20, 0x20; pop ax; iret      | halted | endless loop
          cli; mov dx, 0x3fd; l: await 0x3fd, 0x20, 0x20; put 0x3f8, 0x41; jmp l | limit | printed more than
          mov cx, 20000; l: hlt; loop l                                   | limit  | still waiting after 10 minutes
          mov ebx, [0x46c]; add ebx, 20000; l: cmp [0x46c], ebx; jb l     | limit  | still waiting
          hook 0x1c, t; l: cmp word [0x700], 20000; jb l; t: inc word [cs:0x700]; iret | limit | still waiting
          mov ah, 6; mov cx, 0x1300; xor dx, dx; int 0x1a; l: hlt; jmp l  | limit  | still waiting
          mov cx, 0x7000; mov ah, 0x86; int 0x15                          | limit  | still waiting
          put 0x3f9, 1; put 0x21, 0xef; l: hlt; jmp l                     | waiting-for-key | waits for a key
          l: mov ah, 2; int 0x16; test al, 3; jz l                        | waiting-for-key | waits for a key
          """)
  void onlyWhatNoDeviceCanChangeIsForGood(String code, String outcome, String reason)
      throws Exception {
    Map<String, Object> report = Guest.json(run(code, ""));

    assertThat(report).containsEntry("outcome", outcome);
    assertThat((String) report.get("reason")).contains(reason);
  }

  @Test
  void aCountdownThatStartsOverEndsEarly() throws Exception {
    BootResult result = run(COUNTDOWN + "jmp again", "");

    assertThat(result.outcome()).isEqualTo(Outcome.WAITING_FOR_KEY);
    assertThat(result.report()).contains("repeats");
    assertThat(number(result, "milliseconds")).isLessThan(100_000);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "inc byte [0x700]; cmp byte [0x700], 40; jb again",
        "inc bp; cmp bp, 40; jb again",
        "add bp, 5; cmp bp, 200; jb again"
      })
  void oneThatCountsItsAttemptsIsSeenOut(String retry) throws Exception {
    assertThat(run(COUNTDOWN + retry + "; say 13, 'over'", "").screen()).isEqualTo("over\n");
  }

  @Test
  void aSpinnerIsNoCountdown() throws Exception {
    BootResult result =
        run(
            """
            mov ebp, [0x46c]; add ebp, 5000; l: say 13, '/'; sleep 9; say 13, '-'; sleep 9; mov ah, 1; int 0x16
            cmp [0x46c], ebp; jb l; say 13, 'over'\
            """,
            "");

    assertThat(result.screen()).isEqualTo("over\n");
  }
}
