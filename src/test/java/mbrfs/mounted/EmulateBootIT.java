package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Images;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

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

  @Test
  void aHarmlessSignalDoesNotInterruptARun() {
    w.mount("primary");
    w.ok(ENDLESS + "echo max-instructions=100000000 > mnt/emulate-boot");
    String script =
        "import os, signal as s; s.signal(s.SIGPROF, lambda *_: 0); pid = os.getpid();"
            + " os.system(f'(while kill -PROF {pid}; do sleep .02; done) >/dev/null 2>&1 &');"
            + " print(os.stat('mnt/boot/outcome').st_size); s.signal(s.SIGPROF, s.SIG_IGN)";
    assertThat(w.ok("python3 -c \"" + script + "\"")).isEqualTo("6");
  }
}
