package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each edit is also made on a copy, {@code twin.img}, by sfdisk or sgdisk. */
class GptIT {
  private static final String UUID = "01234567-89AB-4CDE-8F01-23456789ABCD";

  @RegisterExtension final Workspace w = new Workspace();

  @Test
  void fieldsGiveTheBytesOfSfdisk() {
    w.mount("gpt");
    w.ok(
        """
        cp disk.img twin.img
        same() { echo "$2" > mnt/$1; sfdisk -q "${@:3}"; cmp disk.img twin.img; }
        same gpt1.name 'EFI système' --part-label twin.img 1 'EFI système'
        same gpt1.type uefi --part-type twin.img 1 C12A7328-F81F-11D2-BA4B-00A0C93EC93B
        same gpt1.uuid %1$s --part-uuid twin.img 1 %1$s
        echo ,10M | same gpt2.sectors 10M -N 2 twin.img
        echo 12288,20480 | same gpt2.start 12288 -N 2 twin.img
        sfdisk -q --part-attrs twin.img 2 ''
        same gpt1.active 1 --part-attrs twin.img 1 LegacyBIOSBootable
        same gpt2.sectors 0 --delete twin.img 2
        """
            .formatted(UUID));
    assertThat(w.ok("cd mnt; cat gpt1.{name,type,uuid,start,sectors,active}").lines())
        .containsExactly(
            "EFI système", "C12A7328-F81F-11D2-BA4B-00A0C93EC93B", UUID, "2048", "8192", "1");
    assertThat(w.ok("ls mnt")).doesNotContain("gpt2");
  }

  /** sfdisk drops such a name from a script. */
  @Test
  void aNameMayHaveAnyCharacter() {
    w.image("gpt");
    w.ok(
        """
        cp disk.img twin.img; sgdisk -c '1:é 😀' twin.img
        sfdisk -d twin.img | mbrfs write disk.img table; cmp -i 512 disk.img twin.img
        """);
  }

  @Test
  void whatWouldDamageTheTableIsRefused() throws IOException {
    w.mount("gpt");
    refused("echo 8193 > mnt/gpt1.sectors", "overlaps gpt2");
    refused("echo 64M > mnt/gpt2.sectors", "runs past sector 131038");
    refused("echo 33 > mnt/gpt1.start", "starts before sector 2048");
    refused("cat mnt/gpt2.uuid > mnt/gpt1.uuid", "has the uuid of gpt2");
    refused("echo 83 > mnt/gpt1.type", "not a GPT type");
    refused("printf '%037d\\n' 0 > mnt/gpt1.name", "too long");
    refused("printf 'label: dos\\n,\\n' > mnt/table", "orphan");
    refused("echo 'label: msdos' > mnt/table", "label: dos");
    refused("sfdisk --json disk.img > mnt/table", "JSON");
    refused("fdisk -l disk.img > mnt/table", "fdisk's listing");
  }

  private void refused(String script, String reason) throws IOException {
    assertThat(w.failsHarmlessly(script + " || exit 1")).isNotEmpty();
    assertThat(w.lastError()).contains(reason);
  }

  @Test
  void idsThatAScriptDoesNotGiveAreKept() {
    w.mount("gpt");
    String ids = "sfdisk -J disk.img | jq -r '.partitiontable | .id, .partitions[].uuid'";
    String[] old = w.ok(ids).split("\n");
    w.ok("printf 'label: gpt\\nstart=10240, size=8M\\nstart=40960\\n' > mnt/table");
    // The data of the second partition is now that of the first.
    assertThat(w.ok(ids).lines().toList()).startsWith(old[0], old[2]).doesNotHaveDuplicates();
    assertThat(w.ok("sgdisk -v disk.img")).contains("No problems found");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-h 1", "-h 2:EE", "-j 1024", "-S 56"})
  void anOddLayoutSurvivesEdits(String option) throws IOException {
    w.ok(
        """
        truncate -s 64M disk.img
        sgdisk -n 1:2048:+4M -n 2:0:+4M disk.img; sgdisk %s disk.img
        yes | head -c 8K | dd of=disk.img seek=$((%d)) conv=notrunc || test $? = 141
        cp disk.img twin.img; mbrfs mount disk.img mnt
        """
            .formatted(option, option.startsWith("-h") ? 34 : 16));
    assertThat(w.changes(() -> w.ok("cp mnt/table t; cp t mnt/table"))).isEmpty();
    w.ok(
        """
        printf 'label: gpt\\n2048,4M\\n10240,4M\\n20480,2M\\n' > mnt/table; echo new > mnt/gpt3.name
        cmp -n 512 disk.img twin.img; cmp -i 8K -n 16K disk.img twin.img
        place() { sgdisk -p $1 | grep -E 'holds up to|Main partition table'; }
        diff <(place disk.img) <(place twin.img)
        """);
    assertThat(w.ok("sgdisk -v disk.img 2>&1")).doesNotContain("CRC", "corrupt", "Problem");
    assertThat(w.ok("sfdisk --part-label disk.img 3")).isEqualTo("new");
  }

  @ParameterizedTest
  @CsvSource({"-h 1, 131071", "-h 1, 1", "-j 1024, 131071", "-j 1024, 1", "-j 1024, 1024"})
  void writingTheDumpBackRestoresEveryByteOfADamagedCopy(String option, int sector) {
    w.ok(
        """
        truncate -s 64M disk.img; echo 4096,4M | sfdisk -qX gpt disk.img; sgdisk %s disk.img
        mbrfs cat disk.img table | sed '/first-lba/s/:.*/: 4096/' | mbrfs write disk.img table
        echo loader | dd of=disk.img seek=64 conv=notrunc; cp disk.img twin.img
        dd if=/dev/zero of=disk.img seek=%d count=1 conv=notrunc
        """
            .formatted(option, sector));
    w.ok("mbrfs cat disk.img table | mbrfs write disk.img table; cmp disk.img twin.img");
  }

  @Test
  void aDumpLeavesAGrownImageAsItIs() throws IOException {
    w.image("gpt");
    w.ok("seq 1000000 | head -c 1M >> disk.img || test $? = 141; mbrfs mount disk.img mnt");
    assertThat(w.changes(() -> w.ok("cp mnt/table t; cp t mnt/table"))).isEmpty();
    w.ok("sed -i '$s/$/, name=root/' mnt/table; echo max > mnt/gpt2.sectors");
    assertThat(w.ok("partx -go END -n 2 disk.img")).isEqualTo(Long.toString(65 * 2048 - 34));
  }

  @Test
  void aFirstLbaThatGuardsDataIsKept() {
    String script =
        """
        truncate -s 64M disk.img; printf 'label: gpt\nfirst-lba: 8192\n' | sfdisk -q disk.img
        echo -n %s | dd of=disk.img seek=4096 conv=notrunc
        printf 'label: gpt\n,\n' | mbrfs write disk.img table; partx -go START disk.img
        """;
    assertThat(w.ok(script.formatted(""))).isEqualTo("2048");
    assertThat(w.ok(script.formatted("loader"))).isEqualTo("8192");
  }

  @Test
  void aNewGptIsNotWrittenOverAFileSystem() throws IOException {
    w.mount("fat");
    w.ok("echo data | dd of=disk.img seek=131070 conv=notrunc; cp mnt/part1 volume");
    String convert = "printf 'label: gpt\\n,\\n' > mnt/table";
    refused(convert, "write +1M to image-size");
    w.ok("echo +1M > mnt/image-size; " + convert + "; cmp -n 63M volume mnt/gpt1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"image-size +1M", "part1.sectors max", "table 'label: gpt'"})
  void aGptForOtherSectorsIsNamed(String edit) {
    w.ok("truncate -s 64M disk.img; printf 'g\\nw\\n' | fdisk -b 4096 disk.img");
    assertThat(w.refused("mbrfs write disk.img " + edit)).contains("--sector-size 4096");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 131039, 131071})
  void anEditMendsADamagedCopy(int sector) {
    w.image("gpt");
    w.ok(
        """
        cp disk.img twin.img; sfdisk -q --part-label twin.img 1 new
        dd if=/dev/zero of=disk.img seek=%d count=1 conv=notrunc
        mbrfs write disk.img gpt1.name new; cmp disk.img twin.img
        """
            .formatted(sector));
  }
}
