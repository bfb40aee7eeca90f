package mbrfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MountIT {
  private static final String AWAIT_MOUNT =
      "timeout 30 sh -c 'until test -e mnt/mbr.bin; do sleep .02; done'";

  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void image() {
    w.image("primary");
  }

  @Test
  void badInputIsOneLineAndLeavesNothingBehind() {
    w.ok("mkdir folder; head -c 511 disk.img > short.img; touch folder/file; mkfifo pipe");
    Map<String, String> causes =
        Map.of(
            "missing.img mnt", "does not exist",
            "folder mnt", "is a directory",
            "pipe mnt", "is a pipe",
            "short.img mnt", "511 bytes",
            "disk.img folder", "not empty",
            "disk.img short.img", "not a directory",
            "disk.img mnt -o nonsense", "not a mount option",
            "disk.img mnt --sector-size 100", "not a sector size",
            "disk.img mnt --attach missing.img", "does not exist",
            "disk.img", "DIR");
    causes.forEach(
        (arguments, cause) -> assertThat(w.refused("mbrfs mount " + arguments)).contains(cause));
    assertThat(w.refused("mbrfs unmount folder")).contains("not an mbrfs mount");
    assertThat(w.path("mnt")).doesNotExist();
    assertThat(w.hasMounts()).isFalse();
  }

  @Test
  void withoutFuseOnlyMountingFails() {
    w.requireRoot();
    String noDevice = "mount -t tmpfs none /dev; mknod /dev/null c 1 3";
    String noLibrary =
        "mount --bind /dev/null $(ldconfig -p | grep -m1 -o \"/.*libfuse.so.2\" | xargs realpath)";
    String inNamespace = "unshare --mount sh -ec '%s; mbrfs %s'";
    assertThat(w.refused(inNamespace.formatted(noDevice, "mount disk.img mnt")))
        .contains("/dev/fuse", "modprobe");
    assertThat(w.refused(inNamespace.formatted(noLibrary, "mount disk.img mnt")))
        .contains("libfuse2", "fuse3");
    String neither = noLibrary + "; " + noDevice;
    w.ok(inNamespace.formatted(neither, "write disk.img disk-id 1"));
    assertThat(w.ok(inNamespace.formatted(neither, "cat disk.img disk-id")))
        .isEqualTo("0x00000001");
    assertThat(w.path("mnt")).doesNotExist();
  }

  @Test
  void writeNeedsNoNativeCode() {
    w.requireRoot();
    w.ok("mbrfs --version; mkdir noexec; head -c 1M /dev/zero > zeros");
    String script =
        "unshare --mount sh -ec 'mount -t tmpfs -o noexec none noexec; cd noexec; TMPDIR=$PWD mbrfs"
            + " %s'";
    assertThat(w.refused(script.formatted("mount ../disk.img ../mnt"))).contains("TMPDIR");
    w.ok(script.formatted("write ../disk.img part1 < ../zeros"));
    w.ok("cmp -i 1M:0 -n 1M disk.img zeros");
  }

  @Test
  void autoUnmountClearsUpAfterAKill() {
    w.ok("mbrfs mount -o auto_unmount,noexec,noatime disk.img mnt; kill -9 $(cat mnt/.mbrfs-pid)");
    w.ok("timeout 20 sh -c 'while grep -q \" $PWD/mnt \" /proc/self/mounts; do sleep .05; done'");
  }

  @Test
  void aBusyMountPointAndASecondWriterAreRefused() {
    w.ok("cp disk.img other.img; ln disk.img link.img; mbrfs mount -r disk.img reader");
    w.ok("mbrfs mount disk.img mnt");
    assertThat(w.refused("mbrfs mount other.img mnt")).contains("busy");
    assertThat(w.refused("mbrfs mount link.img second")).contains(w.path("mnt") + ";");
    assertThat(w.refused("mbrfs write disk.img disk-id 1")).contains(w.path("mnt") + ";");
    w.ok(
        "sfdisk --lock=nonblock --disk-id disk.img 0x1; qemu-io -f raw -c 'write 8M 512' disk.img");
    assertThat(w.ok("cat mnt/disk-id reader/disk-id | uniq")).isEqualTo("0x00000001");
  }

  @Test
  void unmountLeavesABusyMountWorkingAndOtherwiseWaitsForTheProcess() {
    String pid = w.ok("mbrfs mount disk.img mnt; cat mnt/.mbrfs-pid");
    assertThat(w.refused("exec 3< mnt/part1; mbrfs unmount mnt")).contains("busy");
    w.ok("echo 1 > mnt/part1.active; ln -s mnt link; mbrfs umount link/");
    assertThat(w.ok("ls /proc/" + pid + "/fd 2>/dev/null || true")).isEmpty();
    assertThat(w.hasMounts()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"kill -TERM $!", "kill -INT $!", "fusermount -u mnt", "mbrfs unmount mnt"})
  void aForegroundMountEndsCleanly(String ending) {
    // Job control, or the shell would have a background job ignore Ctrl-C.
    w.ok("set -m; mbrfs mount -f disk.img mnt & " + AWAIT_MOUNT + "; " + ending + "; wait $!");
    assertThat(w.hasMounts()).isFalse();
  }

  @Test
  void sigtermEndsAProcessThatIsStuck() {
    String script =
        """
        mkdir bin; mkfifo never; PATH=$PWD/bin:$PATH mbrfs mount -f disk.img mnt 2> said &
        %s
        { echo '#!/bin/sh'; echo "read -r _ < $PWD/never"; } > bin/fusermount; chmod +x bin/*
        kill -TERM $!; wait $! || echo $?; timeout 5 sh -c 'echo > never'
        """;
    assertThat(w.ok(script.formatted(AWAIT_MOUNT))).isEqualTo("2");
    assertThat(w.ok("cat said")).contains("run sync, and mbrfs unmount");
    w.ok("mbrfs unmount mnt");
  }

  @Test
  void aBackgroundMountLetsGoOfThePipeAndLogs() {
    String said = w.ok("XDG_STATE_HOME=$PWD mbrfs mount --verbose disk.img mnt 2>&1 | cat");
    assertThat(said).doesNotContain("Exception");
    w.fails("echo junk > mnt/disk-id");
    w.ok("fusermount -u mnt; mbrfs mount disk.img mnt");
    assertThat(w.ok("cat mbrfs/mbrfs.log")).contains("is mounted at", "write /disk-id = -22");
  }

  @Test
  void anyPathWorksAndNoneAddsAnOption() {
    String image = "-ä b,allow_other,ro\\.img";
    String script =
        """
        export LC_ALL=C LANG=C
        mv disk.img './%1$s'; mbrfs mount -- '%1$s' '-f é,x'
        echo 1 > './-f é,x/part1.active'; grep -F 'allow_other,ro' /proc/self/mounts | cut -d' ' -f4
        if mbrfs write -- '%1$s' disk-id 1 2> said; then exit 1; fi; grep -F 'é,x' said
        mbrfs unmount -- '-f é,x'; mbrfs cat -- '%1$s' part1.active
        """;
    assertThat(w.ok(script.formatted(image)).lines())
        .hasSize(3)
        .endsWith("1")
        .first()
        .asString()
        .startsWith("rw,")
        .doesNotContain("allow_other");
  }
}
