package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The files in an ext partition, through a mount. The judge is the tree that mke2fs was given. */
class ExtFilesIT {
  @RegisterExtension final Workspace w = new Workspace();

  private void format(String source) {
    w.mount("card", "--write-files");
    w.ok(
        "mkdir src; (cd src; "
            + source
            + "); mkfs.ext4 -qF -d src mnt/part2; ln -s mnt/files/part2 e");
  }

  @Test
  void theTreeComesOutAsItWentIn() {
    format(
        """
        mkdir -p etc usr/bin many; seq 400000 > usr/bin/tool; chmod 751 usr/bin/tool; ln usr/bin/tool twin
        ln -s usr/bin bin; ln -s ../bin/tool etc/tool; ln -s "$(printf 'long/%.0s' $(seq 40))" etc/dangling
        truncate -s 9M holes; echo end >> holes; mkdir $'caf\\xe9'; echo 1 > $'caf\\xe9/\\xff\\xfe'
        echo 2 > $'two\\nlines'; echo 3 > 😀; echo 4 > .fuse_hidden0000000200000001
        (cd many; seq 3000 | xargs touch); find . -exec touch -hd 2020-02-02 {} +
        """);
    w.ok("diff -r --no-dereference -x lost+found src e/; cmp e/etc/tool src/twin");
    String describe =
        "find %s -mindepth 1 ! -name lost+found -printf '%%P %%y %%m %%T@ %%l\\n' | sort";
    assertThat(w.ok(describe.formatted("e/"))).isEqualTo(w.ok(describe.formatted("src")));
    assertThat(w.ok("cp -a e/ out; stat -c %h out/twin")).isEqualTo("2");
  }

  @Test
  void noLinkLeadsOutOfThePartition() {
    format(
        """
        mkdir -p etc/deep; echo inside > etc/passwd; ln -s / etc/deep/root; ln -s /etc/passwd absolute
        ln -s ../../../../../../etc/passwd etc/deep/up; ln -s root/../../../etc/passwd etc/deep/through
        ln -s .. parent; ln -s missing/../../../../etc/passwd etc/gone; ln -s loop loop
        """);
    for (String link :
        List.of(
            "absolute",
            "etc/deep/up",
            "etc/deep/through",
            "parent/etc/passwd",
            "etc/deep/root/absolute")) {
      assertThat(w.ok("cat e/" + link)).as(link).isEqualTo("inside");
      assertThat(w.ok("mbrfs cat disk.img files/part2/" + link)).as(link).isEqualTo("inside");
    }
    assertThat(w.ok("find e/ -type l -exec realpath -m {} +").lines())
        .allMatch(path -> path.startsWith(w.path("mnt/files/part2").toString()));
    assertThat(w.ok("readlink e/etc/deep/root; stat -c %s e/etc/deep/root")).isEqualTo("../..\n5");
    assertThat(w.refused("mbrfs cat disk.img files/part2/loop")).contains("circle");
  }

  @Test
  void aBrokenLinkStaysBroken() {
    format(
        """
        echo text > f; ln -s f good; ln -s missing/../f gap; ln -s f/../f file; ln -s /f/.. end
        ln -s loop/../f loop; ln -s missing dangling
        """);
    for (String link : List.of("gap", "file", "end", "loop", "dangling")) {
      w.fails("cat e/" + link);
      w.refused("mbrfs cat disk.img files/part2/" + link);
      assertThat(w.ok("mbrfs ls disk.img files/part2/" + link)).endsWith(link);
    }
    assertThat(w.fails("cat e/loop")).contains("Too many levels");
    assertThat(w.ok("mbrfs ls -l disk.img files/part2/good")).endsWith("good -> f");
  }

  @Test
  void specialFilesAreEmptyAndSetIdBitsAreGone() {
    format("mkfifo fifo; echo > su; chmod 6755 su");
    w.ok("debugfs -w -R 'mknod null c 1 3' mnt/part2");
    assertThat(w.ok("stat -c %F e/fifo e/null; cat e/fifo e/null; stat -c %a e/su"))
        .isEqualTo("regular empty file\nregular empty file\n755");
  }

  @Test
  void writingIsRefusedWithAPointer() throws IOException {
    format("echo a > a");
    for (String change :
        List.of("echo b >> e/a", "rm e/a", "mkdir e/d", "ln -s a e/l", "touch e/a")) {
      assertThat(w.failsHarmlessly(change)).contains("Read-only file system");
      assertThat(w.lastError()).contains("fuse2fs or debugfs -w on part2");
    }
    assertThat(w.ok("cat e/a; debugfs -w -R 'write src/a b' mnt/part2 >&2; cat e/b"))
        .isEqualTo("a\na");
  }

  @Test
  void anotherProgramsChangeShowsWithinASecond() {
    format("echo old > a");
    w.ok("cat e/a; debugfs -w -R 'ln a b' disk.img?offset=$((83968 * 512)); sleep 1; cmp e/a e/b");
  }

  @Test
  void aJournalThatNeedsReplayingIsReported() {
    format("echo a > a");
    assertThat(w.ok("cat mnt/check")).doesNotContain("journal");
    w.ok("debugfs -w -R 'feature needs_recovery' mnt/part2");
    assertThat(w.ok("cat mnt/check"))
        .contains("warning journal-dirty part2 ", "e2fsck -p on part2");
    assertThat(w.ok("mbrfs cat disk.img files/part2/a 2>&1"))
        .contains("not replayed")
        .endsWith("a");
    assertThat(w.fails("mbrfs ls disk.img files/part2/new")).contains("not replayed");
    assertThat(w.ok("e2fsck -p mnt/part2 >&2; cat mnt/check")).doesNotContain("journal");
  }

  @Test
  void damageAndUnknownFeaturesAreNamed() {
    format("mkdir -p a/b; echo kept > a/file");
    w.ok("debugfs -w -R 'ln a a/b/loop' mnt/part2");
    assertThat(w.fails("find e/")).contains("Input/output error");
    assertThat(w.lastError()).contains("damaged");
    assertThat(w.ok("cat e/a/file")).isEqualTo("kept");
    w.ok("debugfs -w -R 'feature compression' mnt/part2; ls -l mnt/files");
    assertThat(w.fails("ls e/")).contains("not supported");
    assertThat(w.lastError()).contains("compression");
  }
}
