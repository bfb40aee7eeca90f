package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files in a FAT partition, through a mount. fsck.fat judges the end of each test. */
class FatFilesIT {
  private static final String SOURCE =
      """
      mkdir -p src/EFI/Boot src/empty src/many
      seq 300000 > src/EFI/Boot/bootx64.efi; : > src/nothing; echo hi > 'src/Grüße, 日本.txt'
      for n in $(seq 150); do echo $n > "src/many/a long name $n.conf"; done
      find src -exec touch -d '2021-03-04 05:06:08' {} +
      """;

  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void mount() {
    w.mount("card", "--write-files");
    w.ok("ln -s mnt/files/part1 f");
  }

  @AfterEach
  void isClean() {
    assertThat(w.ok("fsck.fat -n mnt/part1")).hasLineCount(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cp -a src f/",
        "rsync -a src f/",
        "tar c src | tar x -C f",
        "cp -a src s; mv s f/src"
      })
  void copyingToolsKeepNamesBytesAndTimes(String copy) {
    w.ok(SOURCE + copy);
    w.ok("mkdir out; mcopy -sm -i mnt/part1 ::src out; diff -r src out/src; diff -r src f/src");
    assertThat(w.ok("find f/src out/src/nothing -printf '%TF %TT\\n' | sort -u"))
        .isEqualTo("2021-03-04 05:06:08.0000000000");
    assertThat(w.ok("rsync -ain src f/")).isEmpty();
    w.ok("rm -r f/src");
    assertThat(w.ok("ls -A f/")).isEmpty();
  }

  @Test
  void editorsSave() {
    w.ok(
        """
        echo 'console=tty1 quiet' > f/cmdline.txt
        sed -i s/quiet/splash/ f/CMDLINE.TXT
        perl -pi -e s/tty1/tty2/ f/cmdline.txt
        vim -u NONE -N -es -c 'set writebackup swapfile' -c 's/$/ ro/' -c wq f/cmdline.txt
        echo more >> f/Cmdline.txt
        """);
    assertThat(w.ok("mtype -i mnt/part1 ::cmdline.txt")).isEqualTo("console=tty2 splash ro\nmore");
    assertThat(w.ok("ls -A f/")).isEqualTo("cmdline.txt");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "exec 3< f/boot/K; mv f/boot/k f/old",
        "exec 3< f/BOOT/k; mv f/boot f/old",
        "exec 3< f/boot/k; rm f/Boot/k",
        "exec 3< f/boot/K; mv f/new f/boot/k",
        "exec 3< f/EMPTY; rmdir f/empty",
        "top=$PWD; cd f/BOOT; mv $top/f/boot $top/f/old"
      })
  void whatIsInUseByAnotherSpellingStaysWhereItIs(String change) throws IOException {
    w.ok("mkdir f/boot f/empty; echo old > f/boot/k; echo new > f/new");
    assertThat(w.failsHarmlessly(change)).contains("busy");
    assertThat(w.lastError()).contains("in use as files/part1/");
    w.ok(
        "cat f/boot/K; ls f/BOOT f/EMPTY; "
            + change.substring(change.lastIndexOf(';') + 1).replace("$top/", ""));
  }

  @Test
  void aFileIsStaleAfterAFormatThoughItsTwinIsThere() {
    String format = "mkfs.fat mnt/part1 > /dev/null; mcopy -m -i mnt/part1 k ::; ";
    w.ok("echo kept > k");
    assertThat(w.fails(format + "exec 3<> f/k; " + format + "echo lost >&3")).contains("Stale");
    assertThat(w.ok("cat f/k")).isEqualTo("kept");
  }

  @Test
  void aFileIsNotCopiedOntoItsOtherSpelling() {
    assertThat(w.fails("echo kept > f/a.txt; cp f/a.txt f/A.TXT")).contains("same file");
    assertThat(w.ok("cat f/a.txt")).isEqualTo("kept");
  }

  @Test
  void overwritingKeepsTheClusters() {
    w.ok("seq 900 > f/gap; seq 2000 > f/loader; seq 900 > f/next; seq 2000 >> f/loader; rm f/gap");
    String clusters = w.ok("mshowfat -i mnt/part1 ::loader");
    assertThat(clusters).contains("> <");
    for (String overwrite :
        List.of(
            "dd if=new of=f/loader conv=notrunc",
            "cp new f/loader",
            "{ seq 3000 > f/log; cat new; } > f/loader")) {
      w.ok(
          "head -c $(stat -c %s f/loader) /dev/urandom > new; " + overwrite + "; cmp new f/loader");
      assertThat(w.ok("mshowfat -i mnt/part1 ::loader")).as(overwrite).isEqualTo(clusters);
    }
  }

  @Test
  void anOpenFileOutlivesItsName() {
    w.ok(
        "seq 5000 | tee expected > f/list; { rm f/list; fsck.fat -n mnt/part1; tac | tac > f/list;"
            + " } < f/list");
    w.ok("cmp expected f/list");
    assertThat(
            w.ok(
                """
                mkdir f/a; exec 3> f/a/log; echo one >&3; mv f/a f/b; mv f/b/log f/b/old; echo two >&3
                echo other > f/b/log; cat f/b/old; exec 4< f/b/old; mv f/b/log f/b/old
                python3 -c 'import os; print(os.fstat(4).st_size)'; cat <&4; ls -A f/b
                """))
        .isEqualTo("one\ntwo\n8\none\ntwo\nold");
  }

  @Test
  void aFullVolumeSaysSoAndDfAgreesWithMtools() {
    w.ok("seq 1000 > f/small");
    assertThat(w.ok("df -B1 --output=avail f/ | tail -1"))
        .isEqualTo(w.ok("mdir -i mnt/part1 | grep free | tr -cd 0-9"));
    assertThat(w.fails("cat /dev/zero > f/big")).contains("No space left");
    assertThat(w.fails("mkdir f/folder")).contains("No space left");
    assertThat(w.lastError()).contains("files/part1/folder: the FAT volume has no room");
    assertThat(w.ok("df -B1 --output=avail f/ | tail -1")).isEqualTo("0");
    assertThat(w.fails("truncate -s 4G f/small")).contains("File too large");
  }

  @Test
  void whatFatCannotHoldIsRefused() throws IOException {
    w.ok("mkdir f/d; touch f/d/x");
    assertThat(w.failsHarmlessly("ln -s x f/link")).contains("not permitted");
    assertThat(w.lastError()).contains("FAT has no links");
    assertThat(w.failsHarmlessly("mkfifo f/fifo")).contains("not permitted");
    assertThat(w.failsHarmlessly("touch f/a:b")).contains("Invalid argument");
    assertThat(w.failsHarmlessly("touch f/$'\\xff'")).contains("Invalid argument");
    assertThat(w.failsHarmlessly("touch f/" + "n".repeat(256))).contains("too long");
    assertThat(w.failsHarmlessly("rmdir f/d")).contains("not empty");
    assertThat(w.failsHarmlessly("mv -T f/d f/D/inner")).isNotEmpty();
    assertThat(w.failsHarmlessly("rmdir mnt/files/part1")).contains("not permitted");
  }

  @Test
  void theReadOnlyMarkIsTheWriteBit() {
    w.ok("echo 1 > f/a; chmod a-w f/a");
    assertThat(w.ok("mattrib -i mnt/part1 ::a; stat -c %a f/a")).matches("(?s)A +R +::/a\n444");
    w.ok("chmod u+w f/a; echo 2 > f/a");
  }

  @Test
  void thePartitionAndItsFilesShowEachOthersChangesAtOnce() {
    for (int round = 0; round < 3; round++) {
      w.ok(
          """
          seq 3000 > one; seq 9 > two
          ls f/; mcopy -i mnt/part1 one ::; cmp one f/one
          cp two f/one; mtype -i mnt/part1 ::one | cmp - two
          exec 3< f/one; mkfs.fat -F 16 mnt/part1; test -z "$(ls f/)"
          if cat <&3; then exit 1; fi
          cp one f/two; mkfs.ext2 -qF mnt/part1; test -d f/lost+found
          wipefs -aq mnt/part1; test ! -e mnt/files/part1; mkfs.fat -F 32 -s 1 mnt/part1
          """);
    }
  }

  @Test
  void anotherProgramsChangesAreNotWrittenOver() {
    w.ok(
        """
        for n in $(seq 20); do
          seq $n 900 > "file $n"; cp "file $n" "f/ours $n"; mcopy -i disk.img@@1M "file $n" "::theirs $n"
        done
        for n in $(seq 20); do cmp "file $n" "f/ours $n"; cmp "file $n" "f/theirs $n"; done
        """);
  }

  @Test
  void manyWriteAtOnce() {
    w.ok(
        SOURCE
            + "for n in 1 2 3 4; do cp -r src f/$n & done; wait; for n in 1 2 3 4; do diff -r src"
            + " f/$n; done");
  }

  @Test
  void withoutTheFlagNothingIsWritten() throws IOException {
    w.ok("echo kept > f/a; mbrfs unmount mnt; mbrfs mount disk.img mnt");
    for (String change :
        List.of(
            "rm -rf mnt", "echo > f/a", "touch f/a", "mkdir f/d", "mv f/a f/b", "chmod a-w f/a")) {
      assertThat(w.failsHarmlessly(change)).contains("Read-only file system");
    }
    assertThat(w.lastError()).contains("--write-files");
    w.ok("test ! -w f/a; mbrfs unmount mnt; mbrfs mount disk.img mnt -o write-files; rm f/a");
  }

  @Test
  void aPartitionThatOverlapsAnotherIsNotWritten() throws IOException {
    w.ok("printf '\\0\\100\\0\\0' | dd of=mnt/mbr.bin bs=1 seek=486 conv=notrunc");
    assertThat(w.failsHarmlessly("touch f/a")).contains("Read-only");
    assertThat(w.lastError()).contains("part1 overlaps part3");
  }

  @Test
  void aKernelThatIsDroppedInBoots() {
    w.ok(
        """
        mkfs.fat -F 16 -h 2048 mnt/part1; syslinux --install mnt/part1
        mbrfs bootstrap standard > mnt/bootstrap.bin; echo 1 > mnt/part1.active
        echo 'DEFAULT memtest' > f/syslinux.cfg
        cp f/ldlinux.sys copy; chmod u+w f/ldlinux.sys; cp copy f/ldlinux.sys
        """);
    assertThat(w.ok("cat mnt/boot/verdict")).isNotEqualTo("pass");
    assertThat(w.ok("cp /boot/memtest86+x64.bin f/memtest; cat mnt/boot/outcome"))
        .isEqualTo("kernel");
  }
}
