package mbrfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The files in partitions, without a mount. */
class FileCommandsIT {
  private static final String MTOOLS = " -i disk.img@@1M ";

  @RegisterExtension final Workspace w = new Workspace();

  @Test
  void filesAreWrittenListedReadAndRemoved() {
    w.image("card");
    w.ok(
        """
        seq 2000000 > big; mbrfs write disk.img files/part1/EFI/Boot/big < big
        cat big | mbrfs write disk.img files/part1/efi/piped
        mbrfs write disk.img files/part1/config.txt arm_64bit=1
        mbrfs cat disk.img files/part1/efi/boot/BIG | cmp - big
        mtype -i disk.img@@1M ::EFI/piped | cmp - big
        mbrfs cat disk.img files/part1/config.txt | sed s/1/0/ | mbrfs write disk.img files/part1/config.txt
        """);
    assertThat(w.ok("mtype" + MTOOLS + "::config.txt")).isEqualTo("arm_64bit=0");
    assertThat(w.ok("mbrfs ls disk.img files")).isEqualTo("part1\npart2");
    assertThat(w.ok("mbrfs ls -l disk.img files/part1")).matches("0  EFI/\n +11  config.txt");
    assertThat(w.refused("mbrfs rm disk.img files/part1/EFI")).contains("not empty");
    w.ok("mbrfs rm disk.img files/part1/config.txt; mbrfs rm -r disk.img files/part1/EFI");
    assertThat(w.ok("mbrfs cat disk.img part1 > p; fsck.fat -n p"))
        .hasLineCount(2)
        .contains("0 files, 1/");
  }

  @Test
  void aRefusalLosesNothing() throws IOException {
    w.image("card");
    w.ok("mbrfs write disk.img files/part1/a old; truncate -s 41M big");
    for (String refused :
        List.of(
            "mbrfs write disk.img files/part1/a < big",
            "mbrfs write disk.img files/part1/x/y/z < big",
            "yes | mbrfs write disk.img files/part1/a",
            "mbrfs write disk.img files/part1/a big",
            "mbrfs write disk.img files/part1/a/b text",
            "mbrfs write disk.img files/part1/new/ text",
            "mbrfs write disk.img files/part1/a/. text",
            "mbrfs write disk.img files/part1/a $'caf\\xe9'",
            "mbrfs write disk.img files/part1/a < .",
            "mbrfs rm disk.img files/part1/a/",
            "mbrfs rm disk.img files/part1/typo/../a",
            "mbrfs write disk.img files/part1 text",
            "mbrfs write disk.img files/part2/a text",
            "mbrfs rm disk.img files/part1/a files/part1/typo",
            "mbrfs rm disk.img files/part2/lost+found",
            "mbrfs rm -r disk.img files/part1",
            "mbrfs rm disk.img mbr.bin")) {
      assertThat(w.changes(() -> w.refused(refused))).as(refused).isEmpty();
    }
    assertThat(w.refused("mbrfs write disk.img files/part1/x/y/z: text")).contains("character :");
    assertThat(w.ok("mdir -b" + MTOOLS)).isEqualTo("::/a");
    assertThat(w.refused("mbrfs ls disk.img files/part3"))
        .contains("part3 holds no known file system");
  }

  @Test
  void dotsDoNotStandForAFolderToRemove() throws IOException {
    w.image("card");
    w.ok("mbrfs write disk.img files/part1/a/b/c text");
    for (String path : List.of("a/.", "a/b/..", "a/b/../")) {
      assertThat(w.changes(() -> w.refused("mbrfs rm -r disk.img files/part1/" + path))).isEmpty();
    }
    w.ok("mbrfs rm -r disk.img files/part1/a/");
  }

  @Test
  void aClosedDescriptorIsNoFileOfJavas() throws IOException {
    w.image("card");
    for (String path : List.of("files/part1/a", "part1")) {
      w.ok("mbrfs write disk.img files/part1/a old");
      String write = "mbrfs write disk.img " + path + " <&-";
      assertThat(w.refused(write)).contains("cannot read standard input");
      assertThat(w.changes(() -> w.fails(write + " >&- 2>&-"))).isEmpty();
    }
    w.refused("mbrfs cat disk.img files/part1/a >&-");
  }

  @Test
  void catGivesAllThatLiesBeforeACut() {
    w.ok("seq 100000 > text; mkfs.fat -C disk.img 1440; mcopy -i disk.img text ::");
    w.ok("truncate -s $((33 * 512 + 100000)) disk.img");
    assertThat(w.refused("mbrfs cat disk.img files/disk/text > part")).contains("past the end");
    w.ok("head -c 100000 text | cmp - part");
  }

  @ParameterizedTest
  @CsvSource({"superfloppy, disk", "syslinux-floppy, disk", "4k, part1"})
  void eachKindOfDiskHasItsFolder(String image, String folder) {
    w.image(image);
    String options = image.equals("4k") ? " --sector-size 4096 " : " ";
    w.ok("mbrfs write" + options + "disk.img files/" + folder + "/a text");
    assertThat(w.ok("mbrfs ls" + options + "disk.img files")).isEqualTo(folder);
    assertThat(w.ok("mtype -i disk.img" + (folder.equals("disk") ? "" : "@@1M") + " ::a"))
        .isEqualTo("text");
  }

  @Test
  void gptAndLogicalPartitionsHaveFolders() {
    for (String[] each : new String[][] {{"gpt", "gpt1"}, {"logical", "part5"}}) {
      w.ok("rm -f disk.img fat");
      w.image(each[0]);
      w.ok(
          "mkfs.fat -C fat 4096; mcopy -i fat - ::a <<< text; mbrfs write disk.img "
              + each[1]
              + " < fat");
      w.ok("mbrfs write disk.img files/" + each[1] + "/b more");
      assertThat(w.ok("mbrfs ls disk.img files; mbrfs cat disk.img files/" + each[1] + "/{a,b}"))
          .isEqualTo(each[1] + "\ntext\nmore");
    }
  }

  @Test
  void foldersHaveADepthLimit() {
    w.image("superfloppy");
    String deep = "mbrfs write disk.img files/disk/" + "d/".repeat(1023);
    assertThat(w.refused(deep + "d/a text")).contains("1024 folders deep");
    w.ok(deep + "a text; fsck.fat -n disk.img; mbrfs rm -r disk.img files/disk/d");
  }

  @Test
  void whatAnImageHoldsCannotActOnATerminal() {
    w.ok("mkdir src; printf '\\033[2J' > src/$'\\033[2J\\xe9'; mkfs.ext2 -q -d src disk.img 1M");
    assertThat(w.ok("mbrfs ls disk.img files/disk")).isEqualTo("\\x1b[2J\\xe9\nlost+found");
    String cat = "mbrfs cat disk.img 'files/disk/\\x1b[2J\\xe9'";
    w.ok(cat + " | cmp - src/*");
    assertThat(w.run("script -qec \"" + cat + "\" /dev/null").out())
        .contains("would garble")
        .doesNotContain("\033");
  }
}
