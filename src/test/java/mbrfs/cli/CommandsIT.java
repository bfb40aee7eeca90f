package mbrfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Shell;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The commands that need no mount. */
class CommandsIT {
  @RegisterExtension final Workspace w = new Workspace();

  @Test
  void helpVersionAndUsage() {
    assertThat(w.ok("ln -s \"$(command -v mbrfs)\" link; ./link --version"))
        .matches("mbrfs \\d+\\.\\d+\\.\\d+");
    assertThat(w.ok("mbrfs --help")).contains("mount", "unmount", "boot", "Exit codes");
    assertThat(w.ok("mbrfs mount --help")).contains("--read-only", "--sector-size");
    assertThat(w.refused("mbrfs")).contains("no command");
    assertThat(w.refused("mbrfs mont a b")).contains("'mont' is not a command");
    assertThat(w.refused("mbrfs cat $'\\e[2J\\n' x")).contains("\\x1b[2J\\x0a");
  }

  @Test
  void createMakesASparseBootableImageAndNeverReplaces() throws IOException {
    w.ok("mbrfs create disk.img --size 64M; mbrfs bootstrap standard | cmp -n 440 - disk.img");
    assertThat(w.ok("stat -c %s disk.img; sfdisk -d disk.img")).startsWith("67108864\nlabel: dos");
    assertThat(Integer.parseInt(w.ok("du -k disk.img | cut -f1"))).isLessThan(100);
    assertThat(w.failsHarmlessly("mbrfs create disk.img --size 1M")).contains("exists already");
    w.ok("mbrfs create none.img --size 1G --bootstrap none; cmp -n 440 none.img /dev/zero");
    assertThat(w.ok("sfdisk --disk-id none.img")).isNotEqualTo(w.ok("sfdisk --disk-id disk.img"));
    w.refused("mbrfs create new.img --size much");
    w.refused("mbrfs create new.img --size 1M --bootstrap other");
    assertThat(w.path("new.img")).doesNotExist();
  }

  @Test
  void theyShowWhatAMountShows() {
    w.mount("logical");
    w.ok(
        """
        diff <(mbrfs ls disk.img) <(ls mnt); diff <(mbrfs ls disk.img boot/) <(ls mnt/boot)
        names=$(cd mnt; find * -type f)
        cmp <(mbrfs cat disk.img $names) <(cd mnt; cat $names)
        cmp <(mbrfs boot disk.img --json) mnt/boot/report.json
        mbrfs cat disk.img part1 | head -c 1
        """);
    assertThat(w.ok("mbrfs ls -l disk.img part1")).isEqualTo("4194304  part1");
    assertThat(w.refused("mbrfs cat disk.img part9")).contains("part9", "no such file");
    assertThat(w.refused("mbrfs cat disk.img part1 > /dev/full")).contains("No space left");
  }

  @Test
  void writeTakesAValueOrInputAndRefusesWhatCannotFit() throws IOException {
    w.image("primary");
    assertThat(w.changes(() -> w.ok("mbrfs write disk.img part1.type linux")))
        .containsExactly("450");
    w.ok("head -c 15M /dev/urandom > data; cat data | mbrfs write disk.img part1");
    w.ok("cmp -i 1M:0 -n 15M disk.img data; truncate -s 15M hole; truncate -s 16M big");
    assertThat(w.failsHarmlessly("mbrfs write disk.img part1 < big")).contains("15728640 bytes");
    assertThat(w.failsHarmlessly("mbrfs write disk.img part1 data")).contains("standard input");
    w.failsHarmlessly("mbrfs write disk.img disk-id ''");
    w.failsHarmlessly("mbrfs write disk.img part1.active 2");
    w.failsHarmlessly("mbrfs write disk.img layout x");
    w.ok("mbrfs write disk.img part1 < hole; cmp -i 1M:0 -n 15M disk.img hole");
    assertThat(Integer.parseInt(w.ok("du -k disk.img | cut -f1"))).isLessThan(200);
  }

  @Test
  void aSignedSizeIsRelativeAsInSfdisk() {
    w.image("primary");
    w.ok(
        """
        cp disk.img theirs.img
        for change in +2048 -100 +7; do
          mbrfs write disk.img part2.sectors $change; echo ,$change | sfdisk -q -N 2 theirs.img
          cmp disk.img theirs.img
        done
        """);
    assertThat(w.ok("mbrfs cat disk.img part2.sectors")).isEqualTo("32675");
  }

  @Test
  void writingBootOptionsSaysThatItBootsNothing() {
    w.image("primary");
    assertThat(w.ok("mbrfs write disk.img emulate-boot keys=1 2>&1")).contains("mbrfs boot");
    assertThat(w.ok("echo run | mbrfs write disk.img ./emulate-boot 2>&1")).contains("mbrfs boot");
    assertThat(w.ok("mbrfs write disk.img emulate-boot commit=yes 2>&1")).isEmpty();
  }

  @Test
  void aTerminalGetsProgressAndNoBinary() {
    w.image("primary");
    String slow =
        "for i in 1 2 3 4; do head -c 1M /dev/zero; sleep .6; done | mbrfs write disk.img part1";
    assertThat(w.ok("type-into '' '' bash -c '" + slow + "'")).containsPattern("part1: .*iB/s");
    assertThat(w.run(slow).err()).isEmpty();
    assertThat(w.run("type-into '' '' mbrfs cat disk.img mbr.bin").out()).contains("is binary");
  }

  @Test
  void exitCodesFollowTheVerdictAndTheFindings() {
    w.image("primary");
    assertThat(w.run("mbrfs boot disk.img until=handoff").status()).isZero();
    assertThat(w.run("mbrfs boot disk.img").status()).isEqualTo(3);
    assertThat(w.run("mbrfs boot disk.img expect-text=absent").status()).isOne();
    w.refused("mbrfs boot disk.img until=never");
    assertThat(w.run("mbrfs check disk.img")).isEqualTo(new Shell.Result(0, "", ""));

    w.ok("sfdisk -q --activate disk.img 1 2");
    assertThat(w.run("mbrfs check disk.img").status()).isOne();
    assertThat(w.run("mbrfs check --json disk.img | jq -r '.findings[] | .severity, .code'").out())
        .isEqualTo("error\nmultiple-active\n");
  }
}
