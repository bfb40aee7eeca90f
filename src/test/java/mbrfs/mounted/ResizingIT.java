package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Shell;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResizingIT {
  @RegisterExtension final Workspace w = new Workspace();

  private String sizes() {
    return w.ok("echo $(stat -c %s disk.img) $(partx -go SECTORS disk.img)");
  }

  @Test
  void theImageGrowsSparselyAndNeverCutsAPartition() throws IOException {
    w.mount("primary");
    w.ok("cp disk.img old.img; echo 8G > mnt/image-size; echo -1G > mnt/image-size");
    assertThat(w.ok("cat mnt/image-size")).isEqualTo("7516192768");
    w.ok("test $(stat -c %b disk.img) -lt 2048; echo min > mnt/image-size");
    assertThat(sizes()).isEqualTo((32768 + 30720) * 512 + " 30720 30720");
    w.ok("cmp -n $(cat mnt/image-size) disk.img old.img");
    for (String size : new String[] {"-512", "0", "1M", "100000001", "max", "8 apples"}) {
      assertThat(w.failsHarmlessly("echo " + size + " > mnt/image-size")).contains("Invalid");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"1G", "32M", "min"})
  void theBackupOfAGptComesAlong(String size) {
    w.image("gpt");
    w.ok(
        """
        sfdisk -d disk.img | grep -v last-lba > script; cp disk.img old.img
        mbrfs write disk.img image-size %s
        truncate -r disk.img twin.img; sfdisk -q twin.img < script
        dd if=old.img of=twin.img bs=440 count=1 conv=notrunc
        dd if=old.img of=twin.img bs=1M skip=1 seek=1 count=8 conv=notrunc
        cmp disk.img twin.img
        """
            .formatted(size));
  }

  @Test
  void aGptThatAnotherToolGrewGivesItsRoom() {
    w.image("gpt");
    w.ok("truncate -s 128M disk.img; mbrfs write disk.img gpt2.sectors max");
    assertThat(sizes()).isEqualTo("134217728 8192 " + (262144 - 33 - 10240));
    assertThat(w.ok("sgdisk -v disk.img")).contains("No problems found");
  }

  @ParameterizedTest
  @ValueSource(strings = {"64M", "+0", "-1M"})
  void aCutGptGetsANewBackup(String size) {
    w.image("gpt");
    w.ok(
        "truncate -s 20M disk.img; mbrfs write disk.img image-size " + size + " --sector-size 512");
    assertThat(w.ok("sgdisk -v disk.img 2>&1")).contains("No problems").doesNotContain("ERROR");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "truncate -s 8M disk.img; mkntfs -FQ disk.img",
        "truncate -s 2M efi; mkdir d; echo x > d/x; xorriso -as mkisofs -o disk.img"
            + " -partition_offset 16 -append_partition 2 0xef efi -appended_part_as_gpt d"
      })
  void whatFillsItsImageIsAtItsLeast(String make) {
    w.ok(make + "; cp disk.img old.img; mbrfs write disk.img image-size min; cmp disk.img old.img");
  }

  @Test
  void aLogicalPartitionGrowsItsContainer() throws IOException {
    w.mount("logical");
    w.ok("echo +64M > mnt/image-size; echo 60M > mnt/part7.sectors");
    assertThat(sizes()).isEqualTo("134217728 8192 145408 8192 8192 122880");
    w.ok("for n in 1 5 7; do echo max > mnt/part$n.sectors; done; echo -1M > mnt/part6.sectors");
    // Each stops before the next one's EBR.
    assertThat(sizes()).isEqualTo("134217728 8192 251904 8192 6144 229376");
    assertThat(w.ok("sfdisk -V disk.img")).contains("No errors");
    assertThat(w.failsHarmlessly("echo +1 > mnt/part7.sectors")).contains("Invalid");
  }

  @Test
  void cuttingAFileSystemIsTakenWithAWarning() throws IOException {
    w.image("card");
    Shell.Result written = w.run("mbrfs write disk.img part2.sectors 31M");
    assertThat(written.status()).isZero();
    assertThat(written.err()).contains("fs-too-large", "65536");
    w.ok("mbrfs write disk.img part3.sectors 0; mbrfs mount disk.img mnt");
    assertThat(w.ok("e2fsck -fn mnt/part2")).contains("physical size");
    assertThat(w.failsHarmlessly("echo $(((83968 + 65535) * 512)) > mnt/image-size")).isNotEmpty();
    assertThat(w.lastError()).contains("ext4 file system in part2");

    w.ok("echo 39M > mnt/part1.sectors");
    assertThat(w.ok("mbrfs unmount mnt 2>&1")).contains("fs-too-large part1").hasLineCount(1);
    assertThat(w.ok("mbrfs write disk.img part2.sectors 65536 2>&1")).isEmpty();
  }

  @Test
  void cuttingBeforeMkfsRaisesNoAlarm() {
    w.mount("card");
    w.ok("echo 16M > mnt/part2.sectors; mkfs.ext4 -qF mnt/part2");
    assertThat(w.ok("mbrfs unmount mnt 2>&1")).isEmpty();
  }

  @Test
  void aTableKeepsItsGeometry() {
    w.ok(
        """
        for name in disk twin; do truncate -s 256M $name.img; done
        make() { printf '%s\\n' o n p 1 2048 +16M n p 2 34816 $2 x i 1 r w | fdisk -H 4 -S 32 $1; }
        make disk.img +16M; make twin.img +32M
        mbrfs cat disk.img table | sed '$s/32768/65536/' | mbrfs write disk.img table
        cmp disk.img twin.img
        """);
  }

  @Test
  void aDeviceHasItsLength() {
    w.requireRoot();
    w.image("primary");
    String script =
        """
        loop=$(losetup -f --show disk.img); trap 'losetup -d $loop' EXIT
        mbrfs write $loop image-size min
        """;
    assertThat(w.refused(script)).contains("device");
  }
}
