package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Images;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the mount adds to the emulator: options, fresh results, commits and interruption. */
class EmulateBootIT {
  /** Counts for ever, so that it never looks idle. */
  private static final String ENDLESS =
      """
      printf 'l: add eax, 1\\nadc ebx, 0\\njmp l\\n' > loop.asm; nasm -o mnt/bootstrap.bin loop.asm
      echo max-instructions=10000000000 > mnt/emulate-boot
      """;

  @RegisterExtension final Workspace w = new Workspace();

  @Test
  void optionsReplaceEarlierOnesAndABadWriteKeepsThem() {
    w.mount("install-mbr-menu");
    assertThat(w.ok("cat mnt/boot/outcome")).isEqualTo("waiting-for-key");
    w.ok("printf 'keys=a1\\r\\nuntil=handoff\\r\\n' | iconv -t UTF-16 > mnt/emulate-boot");
    assertThat(w.ok("cat mnt/boot/{outcome,verdict}")).isEqualTo("handoff\npass");
    w.fails("{ /bin/echo run; /bin/echo junk=1; } > mnt/emulate-boot");
    w.fails("echo order=0x81 > mnt/emulate-boot");
    assertThat(w.ok("cat mnt/boot/outcome")).isEqualTo("handoff");
    assertThat(w.ok("echo 1 > mnt/emulate-boot; cat mnt/boot/outcome"))
        .isEqualTo("waiting-for-key");
  }

  @Test
  void theResultFollowsEveryDiskThatTheRunRead() {
    Images.make(w.path("."), "primary", "second.img");
    w.mount("none-active", "--attach second.img");
    assertThat(w.ok("echo order=0x81 > mnt/emulate-boot; cat mnt/boot/screen")).contains("VBR p2");
    w.ok("mbrfs write second.img part1.active 1");
    assertThat(w.ok("cat mnt/boot/screen")).contains("VBR p1");
    w.ok("echo run > mnt/emulate-boot; echo 1 > mnt/part1.active; cat mnt/boot/screen");
    w.ok("head -c 512 mnt/part2 > mnt/part1");
    assertThat(w.ok("cat mnt/boot/screen")).startsWith("VBR p2 DL=80 CS=0000 TYPE=0C");
  }

  @Test
  void aReportIsWholeAndCurrentAfterTheOutcomeAloneWasRead() {
    w.mount("primary");
    w.ok(
        """
        printf '\\x0f\\x0b' > mnt/bootstrap.bin; cat mnt/boot/outcome
        cmp mnt/emulate-boot <(mbrfs boot disk.img)
        printf '\\xac\\xb4\\x0e\\xcd\\x10\\xfa\\xf4' > mnt/bootstrap.bin; cat mnt/boot/screen
        cmp mnt/boot/report.json <(mbrfs boot disk.img --json)
        """);
    assertThat(w.ok("echo expect=halted > mnt/emulate-boot; cat mnt/boot/verdict"))
        .isEqualTo("pass");
    assertThat(w.ok("echo expect=halted fail-on=warning > mnt/emulate-boot; cat mnt/boot/verdict"))
        .isEqualTo("fail");
  }

  @Test
  void guestWritesAreKeptOnlyByCommitAndOnlyOnce() throws IOException {
    w.mount("primary");
    w.ok("mbrfs bootstrap menu > mnt/bootstrap.bin");
    assertThat(
            w.changes(() -> w.ok("echo keys=1 > mnt/emulate-boot; grep 'VBR p1' mnt/boot/screen")))
        .isEmpty();
    assertThat(w.changes(() -> w.ok("echo keys=1 commit=yes > mnt/emulate-boot")))
        .containsExactly("446", "462");
    w.ok("echo 1 > mnt/part2.active");
    assertThat(w.changes(() -> w.ok("cat mnt/emulate-boot"))).isEmpty();
    w.ok("mbrfs unmount mnt");
    assertThat(w.changes(() -> w.run("mbrfs boot disk.img keys=1 commit=yes")))
        .containsExactly("446", "462");
  }

  @Test
  void aLongRunHoldsUpNothingElseAndCanBeInterrupted() {
    w.mount("primary");
    w.ok(
        ENDLESS
            + """
            ls -l mnt
            cat mnt/boot/outcome & first=$!
            cat mnt/emulate-boot & second=$!
            sleep .5
            ls -l mnt; echo 7 > mnt/part1.type; echo x > mnt/part1
            kill $second; wait $second || true
            kill $first; wait $first || true
            """);
    assertThat(w.lastError()).contains("interrupted");
    assertThat(w.ok("echo max-instructions=1000 > mnt/emulate-boot; cat mnt/boot/outcome"))
        .isEqualTo("limit");
  }

  /** Perl, since Python would hide EINTR by calling again. */
  @ParameterizedTest
  @ValueSource(strings = {"PROF", "USR1", "ALRM", "STOP", "TSTP"})
  void aSignalThatTheReaderSurvivesDoesNotInterruptARun(String signal) {
    w.mount("primary");
    w.ok(ENDLESS + "echo max-instructions=100000000 > mnt/emulate-boot");
    String script =
        """
        set -m
        perl -e '$SIG{$_} = sub {} for qw(PROF USR1 ALRM); open F, ">ready";
          print -s "mnt/boot/outcome" || die; $SIG{$_} = "IGNORE" for qw(PROF USR1 ALRM)' > size &
        set +m; until test -e ready; do sleep .01; done
        while kill -%s $! && sleep .05 && kill -CONT $!; do sleep .01; done
        cat size
        """;
    assertThat(w.ok(script.formatted(signal))).isEqualTo("6");
  }

  @Test
  void aReaderThatCatchesCtrlCGetsControlBack() {
    w.mount("primary");
    String script =
        """
        perl -e '$SIG{INT} = sub {}; system "(sleep .5; kill -INT $$) &"; -s "mnt/boot/outcome"; print $!'
        """;
    assertThat(w.ok(ENDLESS + script)).isEqualTo("Interrupted system call");
  }
}
