package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import mbrfs.testing.Shell;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class BootstrapTest {
  private static final String FIRST = "VBR p1 DL=80 CS=0000 TYPE=0C LBA=00000800";
  private static final String SECOND = "VBR p2 DL=80 CS=0000 TYPE=83 LBA=00008000";

  @TempDir Path directory;

  private Guest image(String name, Bootstrap code) throws IOException {
    return Guest.named(directory, name).put(0, code.code());
  }

  @ParameterizedTest
  @EnumSource
  void theShippedBytesMatchTheSource(Bootstrap code) throws IOException {
    Path source = Shell.PROJECT.resolve("src/main/asm");
    new Shell(directory)
        .ok(
            "nasm -Werror -I '"
                + source
                + "' -o code.bin '"
                + source.resolve(Labels.of(code))
                + ".asm'");

    assertThat(code.code())
        .hasSize(440)
        .isEqualTo(Files.readAllBytes(directory.resolve("code.bin")));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      value = {
        "primary      | halted      | " + SECOND,
        "far          | halted      | VBR p1 DL=80 CS=0000 TYPE=83 LBA=EE6B2800",
        "none-active  | boot-failed | No partition is active.",
        "two-active   | boot-failed | Several partitions are active.",
        "unsigned-vbr | boot-failed | The partition has no boot signature."
      })
  void standardBootsTheActivePartitionOrSaysWhyNot(String name, String outcome, String screen)
      throws Exception {
    BootResult result = image(name, Bootstrap.STANDARD).runBesideQemu(List.of());

    assertThat(result.outcome().label()).isEqualTo(outcome);
    assertThat(Guest.lines(result)).containsExactly(screen);
    assertThat(Guest.hazards(result)).isEmpty();
  }

  @Test
  void standardReportsAReadError() throws Exception {
    Guest guest = image("primary", Bootstrap.STANDARD);
    new Shell(directory).ok("truncate -s 8M '" + guest.image() + "'");

    assertThat(Guest.lines(guest.runBesideQemu(List.of())))
        .containsExactly("Cannot read the partition.");
    assertThat(image("far", Bootstrap.STANDARD).run("firmware=chs-only").screen())
        .isEqualTo("Cannot read the partition.\n");
  }

  @ParameterizedTest
  @EnumSource
  void bothBootUnderEveryFirmwareWithoutHazard(Profile firmware) throws Exception {
    for (Bootstrap code : Bootstrap.values()) {
      Guest guest = image("primary", code);
      BootResult result = guest.run("keys=2 firmware=" + firmware.label());

      assertThat(result.screen())
          .contains(firmware == Profile.DRIVE_81 ? SECOND.replace("DL=80", "DL=81") : SECOND);
      assertThat(Guest.hazards(result)).isEmpty();
      assertThat(result.writes()).isEmpty();
    }
  }

  @Test
  void chsReachesACylinderAbove255() throws Exception {
    Guest guest = image("primary", Bootstrap.STANDARD);
    new Shell(directory)
        .ok(
            "f='"
                + guest.image()
                + "'; truncate -s 8G $f; echo '16000000,2048,83,*' | sfdisk -q $f; dd if=$f of=$f"
                + " skip=2048 seek=16000000 count=1 conv=notrunc");

    assertThat(guest.run("firmware=chs-only").screen()).contains("LBA=00F42400");
  }

  @ParameterizedTest
  @ValueSource(strings = {"default", "chs-only"})
  void theMenuKeepsItsChoice(String firmware) throws Exception {
    Guest guest = image("primary", Bootstrap.MENU);
    Guest expected = image("primary", Bootstrap.MENU);
    new Shell(directory).ok("sfdisk --activate '" + expected.image() + "' 1");

    BootResult result = guest.commit("keys=1 firmware=" + firmware);

    assertThat(result.report())
        .contains("writes sector 0", "changed 1 sector of the image, and that was kept");
    assertThat(Files.mismatch(guest.image(), expected.image())).isEqualTo(-1);
    assertThat(Guest.lines(guest.runBesideQemu(List.of()))).containsExactly("1*0C", "2 83", ">");
  }

  @Test
  void theMenuAsksAgainAfterAWrongKeyOrAnUnbootablePartition() throws Exception {
    BootResult result =
        image("unsigned-vbr", Bootstrap.MENU).runBesideQemu(List.of("3", "n", "2", "1"));

    assertThat(Guest.lines(result))
        .containsExactly("1 0C", "2*83", ">3", ">n", ">2", "Not bootable", ">1", FIRST);
    assertThat(Guest.hazards(result)).isEmpty();
  }

  @Test
  void theMenuRefusesAnExtendedPartition() throws Exception {
    BootResult result = image("logical", Bootstrap.MENU).run("keys=2");

    assertThat(result.screen()).contains("Not bootable");
    assertThat(result.writes()).isEmpty();
  }

  @Test
  void theMenuChainsToTheNextDiskWhichIsNeverWritten() throws Exception {
    Guest first = image("primary", Bootstrap.MENU);
    Guest second = image("primary", Bootstrap.MENU);

    BootResult result = first.runBesideQemu(List.of("n", "1"), second);

    assertThat(Guest.lines(result))
        .contains("N next disk")
        .endsWith(FIRST.replace("DL=80", "DL=81"));
    assertThat(Guest.objects(result, "handoffs"))
        .extracting("drive", "lba", "partition")
        .containsExactly(tuple(129, 0, null), tuple(129, 2048, 1));
    assertThat(Guest.hazards(result)).isEmpty();
    assertThat(result.writes()).isEmpty();
    assertThat(first.matrix("keys=n1", second).departs()).isFalse();
  }

  @Test
  void theMenuDoesNotAskWhereThereIsNoChoice() throws Exception {
    Guest guest = image("fat", Bootstrap.MENU);

    assertThat(guest.runBesideQemu(List.of()).screen())
        .contains("This is not a bootable disk")
        .doesNotContain(">");
    assertThat(guest.matrix("").departs()).isFalse();
    assertThat(image("none-active", Bootstrap.MENU).run("").outcome())
        .isEqualTo(Outcome.WAITING_FOR_KEY);
  }
}
