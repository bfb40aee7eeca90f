package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import mbrfs.testing.Shell;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A report is the same with the processor's fast paths and without, to the last instruction. */
class FastPathsTest {
  private static final String PROPERTY = "mbrfs.fast-paths";

  @TempDir Path directory;

  @AfterEach
  void restore() {
    System.clearProperty(PROPERTY);
  }

  private static BootResult runEachWay(Guest guest, String... uses) throws Exception {
    System.setProperty(PROPERTY, "off");
    BootResult plain = guest.run("");
    for (String use : uses) {
      System.setProperty(PROPERTY, use);
      BootResult fast = guest.run("");
      assertThat(fast.json()).as(use).isEqualTo(plain.json());
      assertThat(fast.memory()).as(use).isEqualTo(plain.memory());
    }
    return plain;
  }

  private Guest install(String loader, String files) {
    Path script = Shell.PROJECT.resolve("src/test/resources/boot/make-system");
    new Shell(directory)
        .ok(
            "mkdir files; cp /boot/memtest86+x64.bin files/kernel; seq 40000 | gzip >files/data\n"
                + "%s\n'%s' %s disk.img files".formatted(files, script, loader));
    return new Guest(directory.resolve("disk.img"));
  }

  @Test
  void grubUnpacksAFileAndLoadsAKernel() throws Exception {
    Guest guest =
        install(
            "grub",
            """
            cp -r /usr/lib/grub/i386-pc files
            echo 'insmod gzio; hashsum -u -h sha256 /data; linux16 /kernel; boot' >files/grub.cfg
            """);
    BootResult result = runEachWay(guest, "on");
    assertThat(result.outcome()).isEqualTo(Outcome.KERNEL);
    assertThat(result.screen())
        .contains(new Shell(directory).ok("seq 40000 | sha256sum | cut -c-64").strip());
  }

  @Test
  void syslinuxLoadsAKernelAndAnInitrd() throws Exception {
    Guest guest = install("syslinux", "echo 'default kernel initrd=data' >files/syslinux.cfg");
    assertThat(runEachWay(guest, "on", "eager").outcome()).isEqualTo(Outcome.KERNEL);
  }

  /** The timer's handler keeps a sum of the registers, which any drift would change. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "mov cx, 0xfff0; xor di, di; .byte: movsb; loop .byte",
        "std; mov cx, 0x7000; rep movsw; cld",
        "mov cx, 999; .sum: add di, [si]; rol di, 3; call .step; loop .sum; jmp .end;"
            + ".step: adc si, cx; inc word [cs:0x8800]; ret; .end:"
      })
  void interruptsComeAtTheSameInstructions(String work) throws Exception {
    Guest guest =
        Guest.large(
            directory,
            "mov word [0x70], tick; mov word [0x72], 0; push 0x2000; pop es; push 0x3000; pop ds;"
                + "sti; again: "
                + work
                + "; cmp byte [cs:0x600], 2; jb again; jmp finish;"
                + "tick: add [cs:0x602], cx; add [cs:0x604], di; inc byte [cs:0x600]; iret");
    assertThat(runEachWay(guest, "on", "eager").memory()[0x600]).isEqualTo((byte) 2);
  }
}
