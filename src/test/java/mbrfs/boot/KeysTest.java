package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys arrive as a keyboard sends them, and none is lost. */
class KeysTest {
  private static final String READ = "; mov ah, 0; int 0x16";

  @TempDir Path directory;

  private BootResult run(String code, String options) throws Exception {
    return Guest.large(directory, code).run(options);
  }

  @ParameterizedTest(name = "{0}")
  @ValueSource(
      strings = {
        READ,
        "l: mov ah, 1; int 0x16; jz l" + READ,
        "cli; l: times 100 nop; mov ah, 1; int 0x16; jz l" + READ,
        "l: inc ebp; mov ah, 1; int 0x16; jz l" + READ,
        "mov cx, 5000; l: mov ah, 1; int 0x16; loopz l; jz finish" + READ,
        "cli; l: put 0x64, 0xae; in al, 0x64; test al, 1; jz l; in al, 0x60; test al, al; js l; add"
            + " al, 'x' - 0x2d",
        "l: put 0x21, 0xfd; hlt; mov ah, 1; int 0x16; jz l" + READ,
        "l: sleep 18; mov ah, 1; int 0x16; jz l" + READ,
        "l: mov ah, 1; int 0x16; jz l; mov ah, 0; int 0x16; cmp al, 'a'; jb l",
        "l: mov bx, [0x41a]; cmp bx, [0x41c]; je l; mov ax, [0x400 + bx]; mov bx, [0x41c]; mov"
            + " [0x41a], bx",
        "l: await 0x64, 1, 1; in al, 0x60; test al, al; js l; add al, 'x' - 0x2d",
        "cli; l: await 0x64, 1, 1; in al, 0x60; test al, al; js l; add al, 'x' - 0x2d",
        "xor dx, dx; mov ah, 2; int 0x14",
        "await 0x3fd, 1, 1; mov dx, 0x3f8; in al, dx"
      })
  void keysArriveHoweverTheyAreAskedFor(String code) throws Exception {
    String twice = "mov word [0x700], 2; next:;" + code + "; call putc; dec word [0x700]; jnz next";

    assertThat(run(twice, "keys=xx type-ahead=no").screen()).isEqualTo("xx\n");
  }

  @ParameterizedTest(name = "{0}")
  @ValueSource(
      strings = {
        "mov cx, 50; l: flush; say '.'; loop l",
        "mov cx, 5; l: flush; sleep 18; loop l",
        "mov cx, 16; l: mov ah, 1; int 0x16; jz n; mov ah, 0; int 0x16; n: loop l",
        "mov bx, [0x46c]; add bx, 36; l: flush; cmp bx, [0x46c]; jne l",
        "mov cx, 5; l: mov ax, [0x41c]; mov [0x41a], ax; sleep 2; loop l",
        "cli; mov cx, 500; l: in al, 0x64; in al, 0x60; loop l; sti",
        "mov cx, 500; l: mov ax, [0x41c]; mov [0x41a], ax; loop l",
        "mov cx, 6; l: mov ah, 1; int 0x16; jz n; mov ah, 0; int 0x16; mov [0x700], ax; jmp l; n:"
            + " sleep 1; loop l",
        "mov cx, 50; mov dx, 0x3fd; l: in al, dx; sleep 1; loop l",
        "hook 9, k; sleep 36; flush; sleep 36; flush; jmp over; k: inc byte [cs:0x700]; chain;"
            + " over:"
      })
  void emptyingTheBufferLosesNone(String code) throws Exception {
    BootResult result = run(code + READ + "; call putc" + READ + "; call putc", "keys=xy");

    assertThat(result.screen()).endsWith("xy\n");
    assertThat(result.report()).doesNotContain("repeated");
  }

  @Test
  void aKeyThatAMenuIgnoresDoesNotHoldUpTheNext() throws Exception {
    String menu =
        "l: mov ah, 1; int 0x16; jz l; mov ah, 0; int 0x16; cmp al, 'y'; jne l; say 'yes'";

    assertThat(run(menu, "keys=aby").screen()).isEqualTo("yes\n");
    assertThat(Guest.json(run(menu, "keys=ab"))).containsEntry("keysLeft", 0);
  }

  @ParameterizedTest(name = "{0}")
  @ValueSource(strings = {"l: hlt; jmp l", "jmp $", "l: inc ebp; jmp l"})
  void aHandlerGetsThemWhateverElseTheCodeDoes(String rest) throws Exception {
    BootResult result =
        run(
            "hook 9, k;" + rest + "; k: pusha; get 0x60; put 0x20, 0x20; popa; iret",
            "keys=A<up> max-instructions=60M");

    assertThat(result.screen()).isEqualTo("002A 001E 009E 00AA 00E0 0048 00E0 00C8\n");
  }

  @Test
  void aHotKeyComesAfterKeysThatItsHookIgnores() throws Exception {
    Guest guest =
        Guest.large(
            directory,
            "hook 0x15, k; l: hlt; jmp l; k: cmp ax, 0x4f3c; jne on; say 'hot'; on: chain");

    assertThat(guest.run("keys=a<f2>").screen()).isEqualTo("hot\n");
    assertThat(guest.run("").outcome()).isEqualTo(Outcome.WAITING_FOR_KEY);
  }

  @Test
  void aSerialHandlerGetsThemToo() throws Exception {
    BootResult result =
        run(
            """
            hook 0x0c, k; put 0x3f9, 1; put 0x21, 0xef; l: hlt; jmp l
            k: mov dx, 0x3f8; in al, dx; call putc; put 0x20, 0x20; iret\
            """,
            "keys=abc");

    assertThat(result.screen()).isEqualTo("abc\n");
  }

  @Test
  void modifiersAreDownAndTheInterceptIsCalledAsInQemu() throws Exception {
    Guest guest =
        Guest.large(
            directory,
            """
            hook 0x15, swap; say '>'; l: mov ah, 0x10; int 0x16; mov bx, ax; mov ah, 0x12; int 0x16; show bx, ax; jmp l
            swap: cmp ax, 0x4f1e; jne on; mov al, 0x30; on: chain\
            """);

    BootResult result = guest.runBesideQemu(List.of("a", "shift-a"));

    assertThat(result.screen()).isEqualTo(">3062 0000 3042 0002\n");
    assertThat(guest.run("keys=<ctrl-c><alt-x>").screen()).isEqualTo(">2E03 0104 2D00 0208\n");
  }

  @Test
  void aModifierAloneStaysDownUntilTheNextKey() throws Exception {
    String flags = "mov ah, 2; int 0x16; cbw; show ax;";

    assertThat(run(flags + "sleep 18;" + flags + READ + ";" + flags, "keys=<shift>a").screen())
        .isEqualTo("0002 0002 0000\n");
  }

  @Test
  void aSingleLookGetsAKeyTypedAheadAndTheReportSaysSo() throws Exception {
    Guest guest = Guest.large(directory, "mov ah, 1; int 0x16; jz finish; call putc");

    assertThat(guest.run("keys=x").report()).contains("| x", "the run was repeated");
    assertThat(guest.run("keys=x type-ahead=yes").report())
        .contains("| x")
        .doesNotContain("repeated");
    assertThat(guest.run("keys=x type-ahead=no").report())
        .contains("did not ask for 1 key")
        .doesNotContain("| x", "repeated");
  }

  @Test
  void aMaskedKeyboardIsNamed() throws Exception {
    assertThat(run("put 0x21, 0xfe" + READ, "keys=x").report())
        .contains("waiting-for-key", "never gets the keyboard's");
  }
}
