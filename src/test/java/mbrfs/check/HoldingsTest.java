package mbrfs.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import mbrfs.disk.Image;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HoldingsTest {
  @RegisterExtension final Workspace w = new Workspace();

  @ParameterizedTest
  @ValueSource(strings = {"dos", "gpt"})
  void bothViewsHaveTheTagsOfBlkid(String label) throws IOException {
    w.ok(
        """
        truncate -s 32M disk.img; truncate -s 8M a b
        printf ',8M\\n,8M\\n,8M\\n' | sfdisk -q --no-tell-kernel -X %s disk.img
        mkfs.fat -n BOOT -i 1234abcd a
        mkfs.ext4 -L root b 7M; write-superblock md1.0 b
        cat a b | dd of=disk.img bs=1M seek=1 conv=notrunc
        """
            .formatted(label));
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      Files.writeString(w.path("json"), Holdings.tableJson(image, "disk.img"));
      assertThat(Layout.of(image))
          .containsPattern("fat12 \"BOOT\" \\(vfat\\) .* 1234-ABCD\n")
          .contains("md RAID \"host:0\" (linux_raid_member) of ext4 \"root\"")
          .doesNotContain("data");
    }
    assertThat(
            w.ok("jq -r '.partitiontable.partitions[] | .fstype, .label, .fsuuid | values' json"))
        .isEqualTo(
            w.ok(
                "for f in a b; do for t in TYPE LABEL UUID; do blkid -p -o value -s $t $f; done;"
                    + " done"));
  }

  @Test
  void oneByteFarBehindHolesIsData() throws IOException {
    w.ok(
        """
        truncate -s 3G disk.img; printf ',1G\\n,1G\\n' | sfdisk -q --no-tell-kernel disk.img
        printf x | dd of=disk.img bs=1M seek=900 conv=notrunc
        """);
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      assertThat(Layout.of(image))
          .containsPattern("part1 .* Linux +data ")
          .containsPattern("part2 .* Linux +\\w{8}-02\n");
    }
  }

  @Test
  void whatWasNotReadIsNotCalledEmpty() throws IOException {
    w.ok("truncate -s 40M disk.img; echo , | sfdisk -q --no-tell-kernel disk.img");
    assertThat(Layout.of(new MemoryDisk(Files.readAllBytes(w.path("disk.img")))))
        .contains("not read from 67584 on");
  }
}
