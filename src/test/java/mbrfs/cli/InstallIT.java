package mbrfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import mbrfs.testing.Shell;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each installed form does the main job, away from the checkout. */
class InstallIT {
  private static final String MAIN_JOB =
      """
      mbrfs mount disk.img mnt; echo 1 > mnt/part1.active; cat mnt/boot/screen
      mkfs.ext4 -qF mnt/part2; mbrfs unmount mnt
      """;
  private static final Shell.Result MAIN_JOB_DONE =
      new Shell.Result(0, "VBR p1 DL=80 CS=0000 TYPE=0C LBA=00000800\n", "");
  private static final String TARGET = "'" + Shell.PROJECT.resolve("target") + "'";
  private static final String UNPACK =
      "mkdir usr; tar -C usr --strip-components 1 -xf " + TARGET + "/mbrfs-*.tar.gz";

  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void image() {
    w.image("primary");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tarball", "deb", "script"})
  void launcherManPageAndCompletion(String form) {
    w.ok(
        switch (form) {
          case "tarball" -> UNPACK;
          case "deb" -> "dpkg-deb -x " + TARGET + "/mbrfs_*.deb .";
          default -> "'" + Shell.PROJECT.resolve("scripts/install") + "' usr";
        });
    assertThat(w.run("PATH=$PWD/usr/bin:$PATH\n" + MAIN_JOB)).isEqualTo(MAIN_JOB_DONE);
    assertThat(w.run("grep -rlF '" + Shell.PROJECT + "' usr").out()).isEmpty();
    assertThat(w.ok("gzip -dc usr/share/man/man1/mbrfs.1.gz | groff -man -ww -Tascii -P-cbou 2>&1"))
        .contains("MBRFS MOUNT", "--sector-size")
        .doesNotContain("warning:");
    String complete =
        ". usr/share/bash-completion/completions/mbrfs; COMP_WORDS=(mbrfs unm); COMP_CWORD=1;"
            + " COMP_LINE='mbrfs unm'; _complete_mbrfs; echo $COMPREPLY";
    assertThat(w.ok("set +e; " + complete)).isEqualTo("unmount");
  }

  @Test
  void theDebNamesWhatItNeeds() {
    assertThat(w.ok("dpkg-deb -f " + TARGET + "/mbrfs_*.deb Depends"))
        .contains("jre-headless", "libfuse2 | libfuse2t64", "fuse3")
        .doesNotContainPattern("\\bfuse\\b");
  }

  @Test
  void everyInstalledJavaFromSeventeenOnRunsItQuietly() {
    String homes =
        w.ok(
            "grep -lE '^JAVA_VERSION=\"(1[7-9]|[2-9][0-9])' /usr/lib/jvm/*/release | xargs realpath"
                + " | sort -u | xargs dirname");
    assertThat(homes).isNotEmpty();
    for (String home : homes.lines().toList()) {
      w.ok("cp disk.img saved.img");
      assertThat(w.run("export JAVA_HOME=" + home + "\n" + MAIN_JOB))
          .as(home)
          .isEqualTo(MAIN_JOB_DONE);
      w.ok("mv saved.img disk.img");
    }
  }

  @Test
  void mountAndFstab() {
    w.requireRoot();
    w.ok(UNPACK);
    String script =
        """
        mount --bind usr /usr/local; mkdir mnt; trap 'umount -l mnt 2>/dev/null || true' EXIT
        mount -t fuse.mbrfs disk.img mnt; echo 1 > mnt/part1.active; umount mnt
        echo "$PWD/disk.img $PWD/mnt fuse.mbrfs ro,noauto,nofail,x-systemd.automount 0 0" > fstab
        mount --fstab fstab "$PWD/mnt"; cat mnt/part1.active; stat -c %a mnt/part1; umount mnt
        """;
    assertThat(w.ok("unshare --mount bash -e <<'END'\n" + script + "END")).isEqualTo("1\n444");
  }

  @Test
  void anOrdinaryUserMountsAndOthersStayOut() {
    w.requireRoot();
    w.ok(UNPACK + "; chown -R nobody .; chmod 755 .; cp disk.img roots.img");
    // Desktop systems give /dev/fuse to everyone. This namespace gets a /dev like theirs.
    String script =
        """
        mount -t tmpfs none /dev; mknod -m 666 /dev/fuse c 10 229; mknod -m 666 /dev/null c 1 3
        trap 'umount -l mnt 2>/dev/null || true' EXIT
        as() { setpriv --reuid $1 --regid nogroup --clear-groups \\
          env HOME=$PWD XDG_STATE_HOME= PATH=$PWD/usr/bin:$PATH sh -ec "$2"; }
        denied() { if as $1 "$2" 2> said; then exit 1; fi; grep -o "$3" said; }
        as nobody '%s'
        as nobody 'mbrfs mount roots.img mnt 2>&1; stat -c %%U:%%a mnt/part1'
        denied daemon 'cat mnt/disk-id' 'Permission denied'
        as nobody 'mbrfs unmount mnt'
        mbrfs mount -o allow_other disk.img mnt
        as daemon 'cat mnt/disk-id'
        denied daemon 'echo 1 > mnt/disk-id' 'Permission denied'
        mbrfs unmount mnt
        """;
    assertThat(
            w.ok("unshare --mount bash -e <<'END'\n" + script.formatted(MAIN_JOB) + "END").lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith("VBR p1"),
            line -> assertThat(line).contains("warning: mounted read-only", "Permission denied"),
            line -> assertThat(line).isEqualTo("nobody:444"),
            line -> assertThat(line).isEqualTo("Permission denied"),
            line -> assertThat(line).isEqualTo("0x90ab12cd"),
            line -> assertThat(line).isEqualTo("Permission denied"));
  }
}
