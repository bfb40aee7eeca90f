package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Shell;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OddDisksIT {
  private static final String ISO =
      """
      mkdir -p cd/isolinux; cp /usr/lib/ISOLINUX/isolinux.bin cd/isolinux; mkfs.fat -C cd/efi.img 1440
      xorriso -as mkisofs -o disk.img -isohybrid-mbr /usr/lib/ISOLINUX/isohdpfx.bin \\
        -b isolinux/isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table \\
        -eltorito-alt-boot -e efi.img -no-emul-boot -isohybrid-gpt-basdat cd
      """;

  @RegisterExtension final Workspace w = new Workspace();

  @ParameterizedTest
  @ValueSource(strings = {"logical", "ebr-loop", "type-zero", "far"})
  void partitionsAreThoseThatPartxFinds(String name) {
    w.mount(name);
    String ours =
        "cd mnt; for f in part*.start; do p=${f%.*}; test $(cat $p.sectors) = 0 ||"
            + " echo ${p#part} $(cat $f $p.sectors); done";
    assertThat(w.ok(ours)).isEqualTo(w.ok("partx -rgo NR,START,SECTORS disk.img"));
  }

  @Test
  void logicalPartitionsCanBeEdited() throws IOException {
    w.mount("logical");
    w.failsHarmlessly("echo x > mnt/part2");
    assertThat(w.lastError()).contains("holds other partitions");
    w.failsHarmlessly("echo 8193 > mnt/part5.sectors");
    assertThat(w.lastError()).contains("covers the EBR in sector 20480");
    w.failsHarmlessly("echo 83 > mnt/part2.type");
    w.failsHarmlessly("echo 100000 > mnt/part7.sectors");

    assertThat(w.ok("echo 1 > mnt/part5.active; cat mnt/part6.active mnt/boot/screen"))
        .startsWith("0\nVBR p5");
    assertThat(w.changes(() -> w.ok("printf x > mnt/part7"))).containsExactly("" + 32768 * 512);
    for (int number : new int[] {6, 5, 5}) {
      w.ok("cp disk.img theirs.img; sfdisk -q --delete theirs.img " + number);
      w.ok("echo 0 > mnt/part" + number + ".sectors");
      assertThat(w.ok("sfdisk -d disk.img 2>&1 | sed s/disk.img/theirs.img/"))
          .isEqualTo(w.ok("sfdisk -d theirs.img"));
    }
  }

  @Test
  void anImageCutShortServesWhatExistsAndNeverGrows() throws IOException {
    w.image("truncated");
    w.ok("printf odd >> disk.img");
    assertThat(w.run("mbrfs mount disk.img mnt").err()).contains("error past-end part6");
    assertThat(w.ok("wc -c < mnt/part6; tail -c 3 mnt/part6")).isEqualTo(1472 * 512 + 3 + "\nodd");
    w.failsHarmlessly("printf x | dd of=mnt/part6 bs=1 seek=753667");
    assertThat(w.changes(() -> w.ok("echo 83 > mnt/part6.type"))).hasSize(1);
  }

  @Test
  void gptPartitionsAreFilesAndTheGptIsSafe() throws IOException {
    w.mount("gpt");
    w.ok("cmp -i 5M:0 -n 4M disk.img mnt/gpt2");
    assertThat(w.changes(() -> w.ok("printf x > mnt/gpt1"))).containsExactly("1048576");
    assertThat(w.ok("sed 's/^gpt/disk.img/' mnt/table"))
        .isEqualTo(w.ok("sfdisk -d disk.img | grep -v ^device"));
    w.failsHarmlessly("echo label: dos > mnt/table");
    assertThat(w.lastError()).contains("GPT");
    w.failsHarmlessly("echo x > mnt/part1");
    w.failsHarmlessly("echo 0 > mnt/part1.sectors");

    w.ok("printf x | dd of=disk.img bs=1 seek=560 conv=notrunc");
    assertThat(w.ok("stat -c %s mnt/gpt2; cat mnt/check")).startsWith("4194304\nerror gpt-damaged");
    w.ok("cp mnt/table saved; cp saved mnt/table");
    assertThat(w.ok("cat mnt/check")).doesNotContain("gpt-damaged");
    w.ok("wipefs -af disk.img; echo , > mnt/table; test ! -e mnt/gpt1");
  }

  @Test
  void aHybridIsoShowsBothPartitionsAndKeepsThemInStep() {
    w.ok(ISO);
    assertThat(w.run("mbrfs mount disk.img mnt")).isEqualTo(new Shell.Result(0, "", ""));
    assertThat(w.ok("cat mnt/part1.{type,start}; cat mnt/layout"))
        .startsWith("0x00\n0\n")
        .contains("iso9660", "fat12", "isohybrid", "gpt2");
    w.ok(
        """
        cp disk.img before.img; cp mnt/table saved; cp saved mnt/table; cmp disk.img before.img
        at=$(($(cat mnt/part2.start) * 512))
        exec 3< mnt/part1; cmp -i $at:0 -n 512 mnt/part1 mnt/part2
        printf seen > mnt/part2; test "$(dd bs=1 skip=$at count=4 <&3)" = seen
        printf '\\1\\2\\3\\4' | dd of=mnt/part1 bs=1 seek=440; grep 0x04030201 mnt/disk-id
        head -c 1M /dev/zero > mnt/part1; grep -x 0 mnt/part1.sectors
        """);
  }

  @Test
  void superfloppiesBlankImagesAndBareSectors() throws IOException {
    w.mount("superfloppy");
    assertThat(w.ok("cat mnt/part?.sectors | xargs")).isEqualTo("0 0 0 0");
    w.failsHarmlessly("echo , > mnt/table");
    w.failsHarmlessly("echo 2048 > mnt/part1.start");
    w.ok("wipefs -af disk.img; echo , > mnt/table; test -s mnt/part1");

    w.ok("truncate -s 64M blank.img; mbrfs mount blank.img blank; echo ,,c > blank/table");
    assertThat(w.ok("partx -rgo START,TYPE blank.img")).isEqualTo("2048 0xc");

    w.ok("head -c 512 blank.img > bare.img; mbrfs mount bare.img bare");
    assertThat(w.ok("cat bare/part1 bare/part1.start bare/layout")).startsWith("2048\nDisk");
  }

  @Test
  void largeSectors() {
    w.mount("4k", "--sector-size 4096");
    assertThat(w.ok("stat -c %s mnt/part1; blkid -p mnt/part1")).contains("16777216", "vfat");
    w.ok("printf ',,E\\n,1M\\n,2M\\n' >> mnt/table");
    assertThat(w.ok("fdisk -b 4096 -l -o Start,Sectors disk.img | tail -2 | xargs"))
        .isEqualTo(w.ok("cat mnt/part{5,6}.{start,sectors} | xargs"))
        .isEqualTo("4608 256 5120 512");
  }

  @Test
  void blockDevicesGiveTheirSectorSizeAndAreRefusedWhileInUse() {
    w.requireRoot();
    w.image("4k");
    String device = w.ok("losetup --find --show --sector-size 4096 disk.img");
    try {
      w.ok("mbrfs mount " + device + " mnt; echo 1 > mnt/part1.active");
      assertThat(w.ok("stat -c %s mnt/part1; mbrfs unmount mnt")).isEqualTo("16777216");
      assertThat(w.ok("mbrfs cat disk.img part1.active")).isEqualTo("1");
      String whileClaimed =
          "python3 -c \"import os, sys; os.open('%s', os.O_EXCL); sys.exit(os.system('%s') >> 8)\"";
      assertThat(w.refused(whileClaimed.formatted(device, "mbrfs mount " + device + " mnt")))
          .contains("in use");
      w.ok(whileClaimed.formatted(device, "mbrfs check " + device));
    } finally {
      w.ok("losetup --detach " + device);
    }
  }

  @Test
  void aFixedVhdMountsAndKeepsItsFooter() {
    w.image("primary");
    w.ok(
        """
        qemu-img convert -O vpc -o subformat=fixed,force_size=on disk.img disk.vhd
        mbrfs mount disk.vhd mnt; echo , > mnt/table; cat mnt/part1.sectors | grep -x 129024
        head -c 63M /dev/zero > mnt/part1; mbrfs unmount mnt
        qemu-img info -f vpc disk.vhd
        """);
  }
}
