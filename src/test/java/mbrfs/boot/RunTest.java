package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import mbrfs.disk.Disk;
import mbrfs.disk.Image;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Shell;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The boot sequence, the trace, limits, and what a run may touch. */
class RunTest {
  @TempDir Path directory;

  private Guest saying(String text, String then) throws IOException {
    return Guest.of(directory, "setup; say '" + text + "'; show dx; " + then);
  }

  @Test
  void aDiskThatIsRefusedOrGivesUpPassesToTheNext() throws Exception {
    Guest givesUp = saying("a", "int 0x18");
    Guest unsigned = saying("b", "").put(0, new byte[512]);
    Guest boots = saying("c", "");

    assertThat(givesUp.run("", unsigned, boots).screen()).isEqualTo("a0080 c0082\n");
    assertThat(givesUp.run("order=0x82,0x80", unsigned, boots).screen()).isEqualTo("c0082\n");
    assertThat(givesUp.run("", unsigned).outcome()).isEqualTo(Outcome.BOOT_FAILED);
    assertThat(givesUp.run("order=81", unsigned).outcome()).isEqualTo(Outcome.NOT_BOOTABLE);
    assertThat(saying("a", "int 0x19").run("", boots).screen()).isEqualTo("a0080\n");
    assertThatThrownBy(() -> boots.run("order=0x81"))
        .isInstanceOf(BootOptionException.class)
        .hasMessageContainingAll("0x81", "--attach");
  }

  @Test
  void aFloppyHasItsGeometryAndNoExtensions() throws Exception {
    Guest guest =
        Guest.of(
                directory,
                """
                setup; show dx; mov ax, 0x201; mov cx, 0x0101; mov dh, 1; mov bx, 0x8000; int 0x13; show [bx]
                read 1, 0xff00; status; mov ax, 0x4100; mov bx, 0x55aa; int 0x13; status; mov ah, 8; int 0x13; show cx, dx\
                """)
            .put(54, new byte[] {0x34, 0x12});

    assertThat(guest.run("media=floppy").screen())
        .isEqualTo("0000 1234 0900 FFFF 0100 FFFF 4F12 0101\n");
  }

  @Test
  void aLastSectorThatIsCutShortCanBeRead() throws Exception {
    byte[] image =
        Arrays.copyOf(Guest.sector(directory, "setup; read 2, 0x8000; status; show [0x8000]"), 513);
    image[512] = 0x77;

    assertThat(Boot.run(List.of(new MemoryDisk(image)), BootOptions.DEFAULTS, () -> false).screen())
        .isEqualTo("0001 0000 0077\n");
  }

  @Test
  void writesAreSeenByTheGuestAndKeptOnlyOnRequest() throws Exception {
    Guest guest =
        Guest.of(
            directory,
            "setup; mov bx, 0x7c00; read 3, 0x8000; show [bx]; inc word [bx]; mov ax, 0x301; int"
                + " 0x13; read 3, 0x9000; show [bx]");

    assertThat(guest.run("").report()).contains("0000 0001", "thrown away");
    assertThat(guest.commit("").screen()).isEqualTo("0000 0001\n");
    assertThat(guest.run("").screen()).isEqualTo("0001 0002\n");
  }

  @Test
  void theTraceShowsInstructionsOnRequest() throws Exception {
    Guest guest = Guest.of(directory, "setup; read 2, 0x8000");

    assertThat(guest.run("").trace())
        .contains(
            "-- stage 1",
            "INT 13h AH=02h: read sector 1 of drive 0x80 to 0000:8000 (CHS 0/0/2) -> AL=01 AH=00"
                + " CF=0")
        .doesNotContain("mov");
    assertThat(guest.run("trace=yes").trace())
        .containsPattern("0000:7c05 +xor ax, ax +AX=0000 PF=1 ZF=1\n");
  }

  @Test
  void aLongTraceKeepsItsStartAndItsEnd() throws Exception {
    String trace = Guest.of(directory, "setup; xor cx, cx; l: loop l").run("trace=yes").trace();

    assertThat(trace.lines()).hasSize(20_001);
    assertThat(trace)
        .contains("CX=ffff", "lines left out", "CX=0001", "hlt")
        .doesNotContain("CX=8000");
  }

  @Test
  void memoryIsTheFirstMebibyte() throws Exception {
    byte[] memory = Guest.of(directory, "setup; mov byte [0x1234], 0x77; say 'Q'").run("").memory();

    assertThat(memory).hasSize(1 << 20);
    assertThat(List.of(memory[0x1234], memory[0x7dfe], memory[0xb8000]))
        .containsExactly((byte) 0x77, (byte) 0x55, (byte) 'Q');
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"l: inc eax; jmp l", "l: inc eax; mov cx, 999; mov di, 0x8000; rep stosb; jmp l"})
  void theBudgetIsExact(String code) throws Exception {
    BootResult result = Guest.of(directory, "setup; " + code).run("max-instructions=3,000,001");

    assertThat(Guest.json(result))
        .containsEntry("outcome", "limit")
        .containsEntry("instructions", 3_000_001);
  }

  @Test
  void codeThatRewritesItselfForeverRunsOutOfBudgetToo() throws Exception {
    BootResult result =
        Guest.of(directory, "setup; l: inc dword [m + 2]; m: mov eax, 0; jmp l")
            .run("max-instructions=20M");

    assertThat(result.report()).contains("Outcome: limit", "rewritten code");
  }

  @Test
  void aCompiledLoopSeesItsOwnCodeChangeAndItsFaults() throws Exception {
    BootResult result =
        Guest.of(
                directory,
                """
                setup; protect; mov esi, 0x7c00 + 600000; xor ebx, ebx
                mov byte [0x7c00 + 600000], 0; jmp copy
                align 64; l: add ebx, 1; dec ecx; jnz l; ret
                copy: mov ecx, 500000; call l; inc byte [l + 2]; mov ecx, 500000; call l; shr ebx, 8; mov [0x600], ebx
                unprotect; show [0x600]; mov ecx, 500000; m: xor edx, edx; div ecx; dec ecx; jmp m\
                """)
            .run("");

    assertThat(result.screen()).isEqualTo("16E3\n");
    assertThat(result.report()).contains("divide error: div ecx");
  }

  @Test
  void diskWritesAreBounded() throws Exception {
    Guest guest =
        Guest.of(
                directory,
                "setup; mov si, p; l: mov ax, 0x4300; int 0x13; add dword [si + 8], 64; jmp l; p:"
                    + " dw 16, 64, 0, 0, 0, 0, 0, 0")
            .put(200_000, new byte[1]);

    assertThat(guest.run("").report()).contains("Outcome: limit", "more than 32 MiB");
  }

  @Test
  void aRunCanBeCancelled() throws Exception {
    Disk disk = new MemoryDisk(Guest.sector(directory, "l: inc eax; jmp l"));
    AtomicInteger polls = new AtomicInteger();

    assertThatThrownBy(
            () -> Boot.run(List.of(disk), BootOptions.DEFAULTS, () -> polls.incrementAndGet() > 10))
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void anErrorOfTheImageIsNotTheGuests() throws Exception {
    Guest guest = Guest.of(directory, "setup; read 9, 0x8000");
    try (Image image = Image.openReadOnly(guest.image(), Image.NATIVE_SECTOR_SIZE)) {
      BooleanSupplier shorten =
          () -> new Shell(directory).ok("truncate -s 512 '" + guest.image() + "'").equals("cancel");

      assertThatThrownBy(() -> Boot.run(List.of(image), BootOptions.DEFAULTS, shorten))
          .isInstanceOf(IOException.class);
    }
  }
}
