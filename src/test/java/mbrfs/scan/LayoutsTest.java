package mbrfs.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which table comes out. */
class LayoutsTest {
  private static final String LOGICAL =
      """
      disk 64M; table 2048,8192,1 10240,100000,5 12288,8192,83 22528,8192,82 32768,9000,83
      fat 2048 8192; ext 12288 8192; fs 22528 8192 mkswap; ext 32768 8192
      sfdisk -q -N 2 disk.img <<< ,31528; sfdisk -d disk.img > before
      """;

  private static final String GPT =
      """
      disk 32M; table 'label: gpt' 'start=2048,size=8192,type=uefi,name="a # b"' \
        'gpt3: start=10240,size=2048,type="BIOS boot"' 'gpt4: start=12288,size=9000,attrs=GUID:60'
      fat 2048 8192; ext 12288 8192
      """;

  /** A partition in TestDisk's log, with the cylinder, head and sector of its start. */
  private static final Pattern TESTDISK =
      Pattern.compile("(?m)^ *\\d+ [*PL] .*? +(\\d+) +(\\d+) +(\\d+) +\\d+ +\\d+ +\\d+ +\\d+");

  @RegisterExtension final Workspace w = new Workspace();
  private final Recovery r = new Recovery(w);

  @ParameterizedTest
  @ValueSource(
      strings = {
        LOGICAL,
        """
        disk 128M; table 2048,69632,c 71680,8192,7 79872,8192,7 192512,32768,83
        fat 2048 69632 -F 32; fs 71680 8192 mkntfs -FQ -p 71680; fs 79872 8192 mkfs.exfat
        ext 192512 32768
        """,
        """
        disk 96M; table 63,32067,e 32130,48195,5 32193,16002,83 48258,32067,83 160650,16064,83
        fat 63 32067 -F 16; ext 32193 16002; ext 48258 32066; ext 160650 16064
        """,
        """
        disk 256M; table 2048,81920,83 83968,204800,af 288768,8192,83
        fs 2048 81920 mkreiserfs -qff; HOME=$PWD fs 83968 204800 hformat; ext 288768 8192
        """,
        """
        disk 1G; table 2048,614400,83 616448,262144,83 878592,131072,83
        fs 2048 614400 mkfs.xfs -l size=64m; fs 616448 262144 mkfs.btrfs; fs 878592 131072 mkfs.f2fs
        """
      })
  void aLostTableComesBackWithAllThatTestDiskFinds(String layout) throws IOException {
    r.build(layout + "lose");
    String script = r.assertRestores(false);
    String log = w.ok("testdisk /log /cmd disk.img partition_i386,analyze >&2; cat testdisk.log");
    List<Long> starts =
        TESTDISK
            .matcher(log.substring(log.indexOf("interface_write")))
            .results()
            .map(m -> (number(m.group(1)) * 255 + number(m.group(2))) * 63 + number(m.group(3)) - 1)
            .toList();
    assertThat(starts).as(log).isNotEmpty();
    starts.forEach(start -> assertThat(script).contains(" : start=" + start + ","));
  }

  private static long number(String digits) {
    return Long.parseLong(digits);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "sfdisk -q --delete disk.img 1",
        "sfdisk -q --delete disk.img 2",
        "sfdisk -q --delete disk.img 7",
        "zero 20480",
        "lose; zero 20480",
        "lose; zero 22528 8"
      })
  void logicalPartitionsKeepTheirNumbers(String loss) throws IOException {
    // Deleting the last one clears its EBR, which alone knew of the space behind the file system.
    r.build(LOGICAL + (loss.endsWith("7") ? "ext 32768 9000 -b 1024; " : "") + loss);
    r.assertRestores(false);
    r.assertUntouched(12288, 8192);
    r.assertUntouched(22528, 8192);
  }

  @ParameterizedTest
  @CsvSource({"16, EFI, C12A7328", "32, EFI, C12A7328", "32, OTHER, EBD0A0A2"})
  void aLostFatWithAnEfiFolderIsASystemPartition(int bits, String folder, String type)
      throws IOException {
    r.build(
        "disk 64M; table 'label: gpt'; fat 2048 $((%d * 2560)) -F %1$d -s 1; mmd -i disk.img@@1M %2$s"
            .formatted(bits, folder));
    assertThat(r.scan(false)).contains("start=2048, size=" + bits * 2560 + ", type=" + type);
  }

  @Test
  void theLinksTellWhereTheFirstEbrWas() throws IOException {
    r.build(LOGICAL + "lose; zero 10240");
    r.assertRestores(false);
  }

  @Test
  void numbersFollowTheChainAndNotTheDisk() throws IOException {
    r.build(
        """
        disk 32M; table 2048,38912,5 4096,4096,83 36864,4096,83 16384,4096,83,*
        ext 4096 4096; ext 36864 4096; ext 16384 4096; lose
        """);
    r.assertRestores(false);
  }

  @Test
  void whatTheTableStillHasIsKept() throws IOException {
    r.build(
        """
        disk 32M; table 'label-id: 0x1234abcd' 'p1: start=2048,size=4096' \
          'p2: start=30000,size=999,type=da,bootable' 'p4: start=10240,size=9999,type=ef'
        ext 2048 4096; fat 10240 8192; sfdisk -q --delete disk.img 1
        """);
    r.assertRestores(false);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "zero 0", "zero 0 34", "zero 1", "zero 0 34; disk 100M"})
  void aCopyOfTheGptGivesItsNamesAndIds(String loss) throws IOException {
    r.build(GPT + loss);
    r.assertRestores(false);
  }

  @Test
  void aPartitionThatWasDeletedFromAGptIsAdded() throws IOException {
    r.build(GPT + "sfdisk -q --delete disk.img 1; mmd -i disk.img@@1M EFI");
    assertThat(r.write(r.scan(false))).hasSize(3).first().asString().startsWith("1:2048+8192:C12A");
  }

  @Test
  void withBothCopiesGoneTheDiskStaysAGptDisk() throws IOException {
    r.build(GPT + "zero 1 33; zero 65503 33");
    assertThat(r.write(r.scan(false))).hasSize(2).last().asString().startsWith("2:12288+8192:0FC6");
  }

  @Test
  void aBackupGptThatTheFileSystemsContradictIsNotUsed() throws IOException {
    r.build(GPT + "zero 0 30000; ext 8192 16384");
    String script = r.scan(false);
    assertThat(script).contains("# label: gpt");
    assertThat(r.write(script)).containsExactly("1:8192+16384:83");
  }

  @Test
  void moreThanFourGetAContainerWhereThereIsRoomForEbrs() throws IOException {
    r.build("disk 32M; for s in 2048 6144 10248 14352 18448; do ext $s 4096; done");
    assertThat(r.write(r.scan(false)))
        .containsExactly(
            "1:2048+4096:83",
            "2:6144+4096:83",
            "3:10247+8201:5",
            "4:18448+4096:83",
            "5:10248+4096:83",
            "6:14352+4096:83");
    for (long start : List.of(2048, 6144, 10248, 14352, 18448)) {
      r.assertUntouched(start, 4096);
    }
  }

  @Test
  void orElseAGpt() throws IOException {
    r.build("disk 32M; for s in 1 3 5 7 9; do ext $((s * 2048)) 4096; done");
    String script = r.scan(false);
    assertThat(script).contains("\nlabel: gpt");
    assertThat(r.write(script)).hasSize(5);
    r.assertUntouched(2048, 5 * 4096);
  }

  @ParameterizedTest
  @ValueSource(strings = {"disk 11M", "disk 32M; junk 1 60"})
  void orElseAComment(String disk) throws IOException {
    r.build(disk + "; for s in 1 3 5 7 9; do ext $((s * 2048)) 4096; done");
    String script = r.scan(false);
    assertThat(script).contains("Warning: a partition is left out", "# start=18432, size=4096");
    assertThat(r.write(script)).hasSize(4);
    r.assertUntouched(1, 22527);
  }

  @Test
  void aSizeThatIsNotStatedIsInferredAndSaidToBe() throws IOException {
    r.build("disk 32M; table 2048,20480 22528,4096 26624,; luks 2048 8192; ext 22528 4096");
    r.build("put fs 22528; luks 26624 8192; lose");
    assertThat(r.assertRestores(false)).contains("inferred");
  }

  @Test
  void theTrackThatFormattingLeftOutIsPartOfThePartition() throws IOException {
    r.build("disk 32M; table 2048,8192,1; fs 2048 8192 mkfs.fat -g 255/63; lose");
    assertThat(r.assertRestores(false)).contains("rounded");
  }

  @Test
  void aCutImageGetsWhatItHas() throws IOException {
    r.build("disk 32M; fat 2048 8192; ext 10240 50000; disk 20M");
    String script = r.scan(false);
    assertThat(script).contains("the image ends within", "image-size");
    assertThat(r.write(script)).containsExactly("1:2048+8192:1", "2:10240+30720:83");
  }

  @Test
  void aChainThatWasCutIsNotShortenedInSilence() throws IOException {
    r.build(LOGICAL + "disk 15M");
    assertThat(r.scan(false)).contains("Warning: the EBR chain leads past the end");
  }

  @Test
  void aCutGptIsNotWrittenOverData() throws IOException {
    r.build(GPT + "zero 0; disk 8M");
    String script = r.scan(false);
    Recovery.assertOnlyComments(script);
    assertThat(script).contains("33554432");
    r.build("disk 33554432");
    r.assertRestores(false);
  }

  @ParameterizedTest
  @ValueSource(strings = {"o", "g"})
  void sectorsOf4096Bytes(String label) throws IOException {
    String list = "fdisk -b 4096 -l -o Start,Sectors %s | tail -n 2";
    r.build(
        """
        disk 32M; printf '%s\\n' n P 1 256 1279 n P 2 1280 3327 w | sed '1i %s' | sed '%s' |
          fdisk -b 4096 disk.img
        fs 2048 8192 mkfs.fat -a -S 4096 -h 256; ext 10240 16384 -b 4096
        """
            .formatted("%s", label, label.equals("o") ? "s/P/p/" : "/P/d"));
    String before = w.ok(list.formatted("disk.img"));
    r.build("zero 0 16; cp disk.img ours.img");
    assertThat(r.scan(false).replace("\n#  ", "")).contains("--sector-size 4096");
    r.writeOurs(r.scan(false, 4096), 4096);
    assertThat(w.ok(list.formatted("ours.img"))).isEqualTo(before).contains("1280");
  }

  @ParameterizedTest
  @CsvSource({"mkfs.fat, fat12", "mkntfs -FQ, ntfs", "mkfs.exfat, exfat", "mkfs.ext4 -qF, ext4"})
  void aBareFileSystemIsNamedInTheWarning(String mkfs, String name) throws IOException {
    r.build("fs 0 16384 " + mkfs + "; disk 8M");
    Recovery.assertOnlyComments(r.scan(false));
    assertThat(r.warnings())
        .singleElement()
        .asString()
        .contains("changes nothing", "the image is a bare " + name)
        .doesNotContain("--deep");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "disk 8M",
        "disk 512",
        "disk 8M; junk 0 9999",
        "disk 8M; ext 0 16384",
        "fat 0 8192"
      })
  void whereNothingIsFoundTheScriptChangesNothing(String disk) throws IOException {
    r.build(disk);
    String script = r.scan(true);
    Recovery.assertOnlyComments(script);
    r.build("rm disk.img; disk 8M; table 2048,100");
    assertThat(r.write(script)).containsExactly("1:2048+100:83");
  }
}
