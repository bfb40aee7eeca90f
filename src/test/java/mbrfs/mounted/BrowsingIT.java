package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class BrowsingIT {
  @RegisterExtension final Workspace w = new Workspace();

  @Test
  void theMainJob() {
    w.mount("primary");
    assertThat(w.ok("cat mnt/disk-id")).isEqualTo("0x90ab12cd");
    w.ok("cmp mnt/mbr.bin <(head -c 512 disk.img); cmp mnt/bootstrap.bin <(head -c 440 disk.img)");
    assertThat(w.ok("cat mnt/emulate-boot")).contains("VBR p2 DL=80");

    w.ok("echo 1 > mnt/part1.active");
    assertThat(w.ok("cat mnt/boot/screen")).isEqualTo("VBR p1 DL=80 CS=0000 TYPE=0C LBA=00000800");
    w.ok("mkfs.ext4 -qF mnt/part2; mbrfs unmount mnt");

    assertThat(w.hasMounts()).isFalse();
    assertThat(w.ok("sfdisk -d disk.img")).contains("type=c, bootable").endsWith("type=83");
    w.ok("e2fsck -fn disk.img?offset=$((32768 * 512))");
  }

  @Test
  void valuesAndAttributes() {
    w.mount("primary");
    assertThat(
            w.ok("cd mnt; cat reserved boot-signature part2.{active,type,start,sectors} | xargs"))
        .isEqualTo("0x0000 55aa 1 0x83 32768 30720");
    assertThat(w.ok("cd mnt; stat -c '%s:%a' mbr.bin part1 part3 disk-id original-mbr.bin | xargs"))
        .isEqualTo("512:644 15728640:644 0:644 11:644 512:444");
    assertThat(w.ok("stat -c '%u %g %Y' mnt/part1")).isEqualTo(w.ok("stat -c '%u %g %Y' disk.img"));
    assertThat(w.ok("findmnt -nro FSTYPE,SOURCE mnt"))
        .isEqualTo("fuse.mbrfs " + w.path("disk.img"));
    assertThat(w.ok("df -BM --output=size,used mnt | tail -1 | xargs")).isEqualTo("64M 30M");
    w.ok("test -w mnt/table; test ! -w mnt/layout");
  }

  @Test
  void wholeTreeToolsGiveTheRightContentsAndChangeNothing() throws IOException {
    w.mount("logical");
    String tools =
        """
        tar -cf all.tar mnt
        ls -lR mnt; find mnt; du mnt; df mnt; grep -r VBR mnt
        cp -r mnt copy; diff -r mnt copy
        mkdir out; tar -C out -xf all.tar; diff -r out/mnt copy
        grep 'VBR p6' out/mnt/emulate-boot
        test ! -s mnt/last-error
        """;
    assertThat(w.changes(() -> w.ok(tools))).isEmpty();
  }

  @Test
  void removingAndMovingDestroyNothing() throws IOException {
    w.mount("logical");
    w.failsHarmlessly("rm -rf mnt/*");
    w.failsHarmlessly("rm mnt/part1");
    assertThat(w.lastError()).contains("part1", "write 0 to its .sectors");
    w.failsHarmlessly("mv mnt/part5 mnt/part6");
    w.failsHarmlessly("mv mnt/part1.type mnt/part5.type");
    w.failsHarmlessly("mv mnt/disk-id mnt/other");
    w.failsHarmlessly("mkdir mnt/new");
    String harmless =
        """
        mv mnt/part1 saved; cmp saved mnt/part1
        chmod 600 mnt/part1; chown "$(id -u)" mnt/part1; touch mnt/table mnt/part1
        for file in mbr.bin bootstrap.bin part1 table disk-id; do
          : > mnt/$file; truncate -s 0 mnt/$file; truncate -s 100 mnt/$file
        done
        """;
    assertThat(w.changes(() -> w.ok(harmless))).isEmpty();
  }

  @Test
  void anotherProgramsChangeShowsAtOnce() {
    w.mount("primary");
    w.ok("ls -l mnt; cat mnt/boot/screen");
    w.ok("touch -r disk.img time; sfdisk -q --activate disk.img 1; touch -r time disk.img");
    assertThat(w.ok("cat mnt/part1.active mnt/boot/screen")).startsWith("1\nVBR p1");
    w.ok("printf '63488,,5\\n,1M\\n' | sfdisk -q --append disk.img");
    assertThat(w.ok("ls mnt; stat -c %s mnt/part5")).contains("part5.type").endsWith("1048576");
  }

  @Test
  void lbasAboveTwoToTheThirtyFirst() {
    w.mount("far");
    assertThat(w.ok("cat mnt/part1.start mnt/boot/screen"))
        .isEqualTo("4000000000\nVBR p1 DL=80 CS=0000 TYPE=83 LBA=EE6B2800");
    w.ok("echo 2048 > mnt/part2.start; echo 3999997952 > mnt/part2.sectors");
    w.ok("printf end | dd of=mnt/part2 bs=1 seek=$((3999997952 * 512 - 3))");
    assertThat(w.ok("dd if=disk.img bs=1 skip=$((4000000000 * 512 - 3)) count=3")).isEqualTo("end");
    assertThat(w.ok("sfdisk -d disk.img")).contains("size=  3999997952");
  }

  @Test
  void aReadOnlyMountTakesBootOptionsAndNothingElse() throws IOException {
    w.mount("primary", "--read-only");
    for (String file : List.of("part1.active", "part1", "mbr.bin", "table", "new.tmp")) {
      assertThat(w.failsHarmlessly("echo 1 > mnt/" + file)).contains("Read-only file system");
    }
    assertThat(w.ok("echo until=handoff > mnt/emulate-boot; cat mnt/boot/outcome"))
        .isEqualTo("handoff");
    w.failsHarmlessly("echo commit=yes > mnt/emulate-boot");
    assertThat(w.lastError()).contains("commit=yes", "read-only");
    assertThat(
            w.ok("find /proc/$(cat mnt/.mbrfs-pid)/fd -lname '*/disk.img' -printf '%m\\n' | uniq"))
        .as("the mode of the image's descriptor")
        .isEqualTo("500");
  }
}
