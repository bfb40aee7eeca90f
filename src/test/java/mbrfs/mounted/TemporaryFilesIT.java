package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of temporary files when the mount ends. */
class TemporaryFilesIT {
  private static final String MOUNT = "XDG_STATE_HOME=$PWD/state mbrfs mount disk.img mnt; ";
  private static final String SAVED = "state/mbrfs/saved";

  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void image() {
    w.image("primary");
    w.ok("echo precious > notes");
  }

  /** The folder that unmount names. */
  private String unmount() {
    String said = w.ok("mbrfs unmount mnt 2>&1");
    assertThat(said).hasLineCount(1).contains(" in /");
    return said.substring(said.lastIndexOf(" in /") + " in ".length());
  }

  @Test
  void theOnlyCopyIsSavedAndUnmountSaysWhere() {
    w.ok(MOUNT + "mv notes mnt/notes.old; echo 0 > mnt/count.tmp; echo x > mnt/.notes.old.swp");
    w.ok("cp mnt/mbr.bin mnt/mbr.bak; cp mnt/mbr.bin sector; echo 7 > mnt/part1.type");
    String folder = unmount();
    assertThat(folder).startsWith(w.path(SAVED) + "/");
    assertThat(w.ok("cd %s; ls -A | xargs; cat notes.old; stat -c %%a .".formatted(folder)))
        .isEqualTo(".notes.old.swp count.tmp mbr.bak notes.old\nprecious\n700");
    w.ok("cmp sector " + folder + "/mbr.bak");
  }

  @Test
  void copiesAndSwapFilesOfOurOwnAreDroppedInSilence() {
    w.ok(
        MOUNT
            + """
            cd mnt; sed -i.bak s/cd/77/ disk-id; cp mbr.bin sector.old; cp part1.type part1.type~
            echo x | tee .table.swp '#disk-id#'; touch empty.tmp
            """);
    assertThat(w.ok("mbrfs unmount mnt 2>&1")).isEmpty();
    assertThat(w.path(SAVED)).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"kill -TERM $pid", "fusermount -u mnt", ": > disk.img; kill -INT $pid"})
  void otherEndsSaveThemToo(String ending) {
    w.ok(
        """
        set -m; XDG_STATE_HOME=$PWD/state mbrfs mount -f disk.img mnt 2> said & pid=$!
        timeout 30 sh -c 'until test -e mnt/mbr.bin; do sleep .02; done'
        mv notes mnt/notes.old; %s; wait $pid
        """
            .formatted(ending));
    assertThat(w.ok("cat said")).contains("saved notes.old in " + w.path(SAVED));
    assertThat(w.ok("cat " + SAVED + "/*/notes.old")).isEqualTo("precious");
  }

  @Test
  void aNameThatIsNotUtf8IsRefusedAndTheSourceStays() {
    w.fails(MOUNT + "mv notes mnt/$'caf\\xe9.old'");
    assertThat(w.ok("cat notes mnt/last-error")).contains("precious", "not UTF-8");
  }

  @Test
  void everyWriteThatSucceedsDuringASignalIsSaved() {
    String script =
        """
        perl -e 'open F, ">mnt/log.tmp"; $n = syswrite F, "x"; kill "TERM", shift;
          $n++ while syswrite F, "x"; print $n' "$(cat mnt/.mbrfs-pid)"
        timeout 30 sh -c 'until grep -q unmounted state/mbrfs/mbrfs.log; do sleep .05; done'
        """;
    assertThat(w.ok(MOUNT + script)).isEqualTo(w.ok("cat " + SAVED + "/*/log.tmp | wc -c"));
  }

  @Test
  void truncatingANameLeavesTheFileThatHadItBefore() {
    String script =
        """
        perl -e 'open F, ">mnt/a.tmp"; syswrite F, "precious"; rename "mnt/a.tmp", "mnt/a.old";
          system "echo junk > mnt/a.tmp"; truncate "mnt/a.tmp", 0'
        cat mnt/a.old mnt/a.tmp
        """;
    assertThat(w.ok(MOUNT + script)).isEqualTo("precious");
  }

  @Test
  void afterABusyUnmountTheLatestStateIsSaved() {
    w.ok(MOUNT + "echo first | tee mnt/a.tmp mnt/b.tmp");
    w.refused("exec 3< mnt/part1; mbrfs unmount mnt");
    w.ok("echo second > mnt/a.tmp; rm mnt/b.tmp");
    unmount();
    assertThat(w.ok("cat " + SAVED + "/*/*")).isEqualTo("second");
  }

  @Test
  void theOldestFoldersMakeRoomAndNothingElseIsTouched() {
    w.ok(
        """
        mkdir -p %s; cd %<s
        for day in 1 2 3; do
          folder=2020-01-0${day}T000000Z-1; mkdir $folder; truncate -s 30M $folder/a.tmp
        done
        mkdir mine; truncate -s 99M mine/file
        """
            .formatted(SAVED));
    w.ok(MOUNT + "mv notes mnt/notes.old");
    unmount();
    assertThat(w.ok("ls " + SAVED + " | cut -c 1-10").lines())
        .hasSize(4)
        .contains("2020-01-02", "2020-01-03", "mine");
  }

  @Test
  void withoutAStateFolderTheyGoToTmpdirOrTheMountStays() {
    w.ok("touch state; mkdir tmp; TMPDIR=$PWD/tmp " + MOUNT + "mv notes mnt/notes.old");
    w.ok("mv tmp away; touch tmp");
    assertThat(w.refused("mbrfs unmount mnt")).contains("stays mounted", "notes.old");
    w.ok("rm tmp; mv away tmp");
    String folder = unmount();
    assertThat(folder).startsWith(w.path("tmp") + "/");
    assertThat(w.ok("cat " + folder + "/notes.old")).isEqualTo("precious");
  }
}
