package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Other projects' boot code, as Debian packages it, here and in QEMU. */
class ReferenceImagesTest {
  @TempDir Path directory;

  @ParameterizedTest(name = "{0} {1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          primary          |         | halted          | VBR p2 DL=80 CS=0000 TYPE=83 LBA=00008000 |
          logical          |         | halted          | VBR p6 DL=80 CS=0000 TYPE=07 LBA=00005800 |
          far              |         | halted          | VBR p1 DL=80 CS=0000 TYPE=83 LBA=EE6B2800 |
          altmbr           |         | halted          | VBR p5 DL=80 CS=0000 TYPE=83 LBA=00003000 |
          gpt              |         | halted          | VBR g2 DL=80 CS=0000 TYPE=ED LBA=00002800 |
          install-mbr      |         | halted          | VBR p2 DL=80 CS=0000 TYPE=83 LBA=00008000 | hardcoded-drive
          install-mbr-menu |         | waiting-for-key | MBR FA:                                   |
          install-mbr-menu | a 1     | halted          | VBR p1 DL=80 CS=0000 TYPE=0C LBA=00000800 | hardcoded-drive
          none-active      |         | boot-failed     | Missing operating system.                 |
          unsigned-vbr     |         | boot-failed     | Missing operating system.                 |
          two-active       |         | boot-failed     | Multiple active partitions.               |
          fat              |         | waiting-for-key | This is not a bootable disk.              |
          superfloppy      |         | waiting-for-key | This is not a bootable disk.              | uninit-stack assumes-cs direction-flag
          syslinux         |         | waiting-for-key | WARNING: No configuration file found      |
          grub             |         | waiting-for-key | grub rescue>                              | direction-flag
          grub             | l s ret | waiting-for-key | (hd0) (hd0,msdos1)                        | direction-flag
          """)
  void showsWhatQemuShows(String name, String keys, String outcome, String text, String hazards)
      throws Exception {
    BootResult result = Guest.named(directory, name).runBesideQemu(words(keys));

    assertThat(result.outcome().label()).isEqualTo(outcome);
    assertThat(result.screen()).contains(text);
    assertThat(Guest.hazards(result)).isEqualTo(words(hazards));
    assertThat(result.json()).doesNotContain("\"severity\": \"error\"");
  }

  @Test
  void shiftBringsUpTheMenuOfInstallMbr() throws Exception {
    BootResult result = Guest.named(directory, "install-mbr").run("keys=<shift>a1");

    assertThat(result.screen()).contains("MBR 1234F:", "VBR p1");
  }

  @Test
  void anUnsignedMbrNeverRuns() throws Exception {
    BootResult result = Guest.named(directory, "unsigned-mbr").runBesideQemu(List.of());

    assertThat(result.outcome()).isEqualTo(Outcome.NOT_BOOTABLE);
    assertThat(Guest.json(result))
        .containsEntry("instructions", 0)
        .containsEntry("verdict", "fail");
  }

  @Test
  void theHandoffIsReportedWithItsRegisters() throws Exception {
    BootResult result = Guest.named(directory, "primary").run("until=handoff");

    assertThat(result.outcome()).isEqualTo(Outcome.HANDOFF);
    assertThat(result.verdict()).isEqualTo(Verdict.PASS);
    assertThat(result.screen()).isEmpty();
    assertThat(Guest.objects(result, "handoffs"))
        .containsExactly(
            Map.of(
                "drive",
                128,
                "lba",
                32768,
                "partition",
                2,
                "cs",
                0,
                "ip",
                31744,
                "dl",
                128,
                "ds",
                0,
                "si",
                1998));
    assertThat(result.report())
        .contains(
            "reads sector 32768 to 0000:7c00 by LBA", "The boot record of partition 2", "SI=07ce");
  }

  @Test
  void aRunCanStopAtTheFirst32BitCode() throws Exception {
    BootResult result = Guest.named(directory, "grub").run("until=protected-mode");

    assertThat(result.outcome()).isEqualTo(Outcome.PROTECTED_MODE);
    assertThat(result.screen()).isEqualTo("GRUB loading.\n");
  }

  @Test
  void hybridIsosReachTheirKernels() throws Exception {
    Guest grub = Guest.named(directory, "grub-iso");
    Guest isolinux = Guest.named(directory, "isolinux-iso");

    assertThat(grub.run("").report()).contains("Outcome: kernel", "BOOT_IMAGE=/memtest from=iso");
    assertThat(isolinux.run("").report())
        .contains("Outcome: kernel", "BOOT_IMAGE=/memtest from=iso");
    assertThat(isolinux.matrix("").text()).containsPattern("chs-only +kernel +matches");
  }

  @Test
  void syslinuxBootsFromAFloppy() throws Exception {
    BootResult result = Guest.named(directory, "syslinux-floppy").run("media=floppy");

    assertThat(result.screen()).contains("SYSLINUX", "CHS", "boot:");
    assertThat(result.report()).contains("with DL=00");
  }

  private static List<String> words(String text) {
    return text == null ? List.of() : List.of(text.split(" "));
  }
}
