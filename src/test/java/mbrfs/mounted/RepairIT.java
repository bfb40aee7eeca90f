package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Mishaps;
import mbrfs.testing.Shell;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepairIT {
  private static final String GROW = "fs-too-large: give part2 65536 sectors (sector 0)";
  private static final String RETYPE = "type-mismatch: write 0x0c to part1.type (sector 0)";

  @RegisterExtension final Workspace w = new Workspace();

  private void damage() {
    w.image("card");
    w.ok(Mishaps.TOOLS + "cp disk.img twin.img; size 2 8M; sfdisk -q --part-type disk.img 1 83");
  }

  @Test
  void theCommandSaysWhatItDidAndExitsAsCheckWould() throws IOException {
    damage();
    assertThat(w.run("mbrfs check --json disk.img | jq -c '[.findings[].repairable]'").out())
        .isEqualTo("[true,true,false,false]\n");
    assertThat(
            w.changes(
                () ->
                    assertThat(w.run("mbrfs repair -n disk.img"))
                        .isEqualTo(
                            new Shell.Result(
                                1, "would mend " + GROW + "\nwould mend " + RETYPE + "\n", ""))))
        .isEmpty();
    assertThat(w.refused("mbrfs repair disk.img fs-to-large")).contains("not the code");
    assertThat(w.ok("mbrfs repair disk.img fs-too-large")).isEqualTo("mended " + GROW);
    assertThat(w.run("mbrfs check disk.img --fail-on warning").status()).isEqualTo(1);
    assertThat(w.ok("mbrfs repair disk.img")).isEqualTo("mended " + RETYPE);
    w.ok("mbrfs check disk.img --fail-on warning; cmp disk.img twin.img");
  }

  @Test
  void theFileListsAndMends() throws IOException {
    damage();
    w.ok(Mishaps.TOOLS + "put 444 ZZ; mbrfs mount disk.img mnt");
    assertThat(w.ok("cat mnt/repair").lines()).containsExactly(GROW, RETYPE);
    w.failsHarmlessly("echo fs-too-large read-only-mark > mnt/repair");
    assertThat(w.lastError()).contains("cannot mend read-only-mark");
    w.ok("echo type-mismatch > mnt/repair; echo all > mnt/repair; test ! -s mnt/repair");
    w.ok("e2fsck -fn mnt/part2; echo 0 > mnt/reserved; cmp disk.img twin.img");
    assertThat(w.ok("mbrfs unmount mnt 2>&1").lines())
        .containsExactly("mbrfs: mended " + RETYPE, "mbrfs: mended " + GROW);
  }

  @Test
  void aCutGptInAContainerIsMendedThroughAnOverlay() {
    w.image("gpt");
    w.ok(
        """
        truncate -s 9M disk.img; qemu-img convert -O qcow2 disk.img vm; mbrfs mount --overlay vm mnt
        echo all > mnt/repair; echo commit > mnt/changes; mbrfs unmount mnt
        qemu-img convert vm back.img; sgdisk -v back.img | grep 'No problems'
        """);
  }

  @Test
  void theAdvisedWipefsLeavesTheTableAndThePartition() {
    w.image("blank");
    w.ok(
        Mishaps.TOOLS
            + """
            mkdir d; echo x > d/x; mkfs.ext4 -qd d disk.img; dos 65536,; ext 65536 8M
            cp disk.img twin.img
            advice=$(mbrfs check disk.img | grep -o 'wipefs.*IMAGE')
            HOME=$PWD ${advice%IMAGE} disk.img
            test -z "$(wipefs -it ext4 disk.img)"; test $(cmp -l disk.img twin.img | wc -l) = 2
            mbrfs check disk.img --fail-on warning
            """);
  }

  /** The advice is that of the message, and is followed in the mount. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          no-partitions   @ blank       @ dos  @ echo ',,L,*' > table @ @ sfdisk -V disk.img | grep 'No errors'
          no-bootstrap    @ card        @ true @ mbrfs bootstrap standard > bootstrap.bin @ @ ! cmp -n 440 disk.img /dev/zero
          multiple-active @ two-active  @ true @ write 1 to the .active @ echo 1 > part2.active @ test $(sfdisk -d disk.img | grep -c bootable) = 1
          hidden-sectors  @ fat         @ put 2048*512+29 x @ mkfs.fat -h 2048 @ mkfs.fat -h 2048 part1 @ minfo -i mnt/part1 | grep 'hidden sectors: 2048'
          hidden-sectors  @ blank       @ dos 2048,8M,7; truncate -s 8M v; mkntfs -qFQ v; place v 2048 @ mkntfs -p 2048 @ mkntfs -FQ -p 2048 part1 @ ntfsfix -n mnt/part1
          journal-dirty   @ card        @ debugfs -w -R 'feature needs_recovery' disk.img?offset=$((83968 * 512)) @ e2fsck -p on part2 @ e2fsck -p part2 @ e2fsck -fn mnt/part2
          gpt-size        @ blank       @ iso; xorriso -as mkisofs -o disk.img -append_partition 2 0xef iso -appended_part_as_gpt d; truncate -s 64M disk.img @ write +0 to image-size @ echo +0 > image-size @ ! sfdisk -d disk.img 2>&1 | grep 'not on the end'
          fs-too-large    @ blank       @ gpt ,; ext 2048 63M @ write +1M to image-size and run repair @ echo +1M > image-size; echo all > repair @ e2fsck -fn mnt/gpt1; sgdisk -v disk.img | grep 'No problems'
          gpt-size        @ gpt         @ truncate -s 99M disk.img; mkfs.fat -a --offset 131072 disk.img; cp disk.img twin.img @ run repair @ echo gpt-size > repair || echo +1M > image-size @ cmp -i 64M -n 35M disk.img twin.img; sgdisk -v disk.img | grep 'No problems'
          gpt-damaged     @ gpt         @ seq 900 > code; place code 16 @ copy the file table out and write it back @ cp table ../copy; cp ../copy table @ sgdisk -v disk.img | grep 'No problems'; ! sfdisk -d disk.img 2>&1 | grep corrupt
          leftover-signature @ blank    @ mkfs.fat disk.img; dos 2048,; ext 2048 8M @ mbrfs bootstrap standard > bootstrap.bin @ @ partx disk.img; ! blkid -p disk.img | grep vfat
          loader-covered  @ gpt         @ loader 16 '-T sunxi_egon -A arm' @ echo table-length: 56 >> table @ @ cmp -i 8K:0 -n 40K disk.img loader; ! sfdisk -d disk.img 2>&1 | grep corrupt
          """)
  void adviceWorks(
      String code, String image, String mishap, String advice, String command, String judge) {
    w.image(image);
    w.ok(Mishaps.TOOLS + mishap + "; mbrfs mount disk.img mnt");
    assertThat(w.ok("grep ' " + code + " ' mnt/check")).contains(advice);
    w.ok("cd mnt; " + (command == null ? advice : command));
    assertThat(w.ok("cat mnt/check")).doesNotContain(" " + code + " ");
    w.ok(judge);
  }
}
