package mbrfs.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A file system within the range of another, where either may be the old one. */
class RemnantsTest {
  private static final String EXT = "mkfs.ext4 -qF -E nodiscard";

  @RegisterExtension final Workspace w = new Workspace();
  private final Recovery r = new Recovery(w);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0 | 2048 | fat 0 262144 -F 32; zero 0",
        "2048 | 4096 | fat 2048 260000 -F 32",
        "2048 | 4099 | fat 2048 260000 -F 32; zero 2048",
        "2048 | 8192 | fat 2048 260000 -F 32; junk 2100 900",
        "2048 | 8192 | fat 2048 260000 -F 16 -R 1 -s 8; junk 2303 32",
        "2048 | 8192 | fat 2048 260000 -F 16 -R 1 -s 8; mmd -i disk.img@@1M d; zero 2303 32",
        "2048 | 8192 | fs 2048 260000 mkntfs -FQ; junk 2088 16",
        "63 | 2048 | ext 63 262000 -b 4096 -O ^64bit -E resize=4000000000"
      })
  void oneWhoseTablesOrRootAreOverwrittenGivesWay(long old, long live, String earlier)
      throws IOException {
    r.build("disk 128M; %s; over %d 40960 %s".formatted(earlier, live, EXT));
    String script = r.scan(false);
    assertThat(r.write(script)).as(script).containsExactly("1:" + live + "+40960:83");
    assertThat(script).contains("\n# start=" + old + ",").doesNotContain("Warning");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "fat 63 262000 -F 16",
        "fat 63 262000 -F 16; head -c 50M /dev/zero > f; mcopy -i disk.img@@32256 f ::",
        "fs 63 262000 mkntfs -FQ -p 63",
        "ext 63 262000 -b 4096",
        "ext 63 20000",
        "fs 63 262000 mkfs.btrfs",
        "fs 63 262000 mkswap"
      })
  void oneOnATrackGivesWayToOneOnAMibWithAWarning(String earlier) throws IOException {
    r.build("disk 129M; " + earlier + "; over 2048 40960 mkfs.fat -a");
    String script = r.scan(false);
    assertThat(r.write(script)).as(script).containsExactly("1:2048+40960:e");
    assertThat(script).contains("\n# start=63,");
    assertThat(r.warnings()).singleElement().asString().contains("sector 63", "guess");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mkfs.fat -a", "mkntfs -FQ", "mkfs.exfat", "mkswap", EXT + " -b 4096"})
  void whereNothingDecidesTheOtherIsOffered(String mkfs) throws IOException {
    r.build("disk 129M; over 81920 8192 mkfs.fat; over 2048 262144 " + mkfs);
    String script = r.scan(false);
    assertThat(r.write(script)).singleElement().asString().startsWith("1:2048+262144:");
    assertThat(script).contains("\n# start=81920,");
    assertThat(r.warnings()).singleElement().asString().contains("sector 81920", "guess");
  }

  @Test
  void aLiveOneOnATrackBeatsWhatItHasDamaged() throws IOException {
    r.build("disk 64M; ext 2048 40960; fat 63 128457 -F 16; junk 18432 8");
    assertThat(r.write(r.scan(false))).containsExactly("1:63+128457:e");
    assertThat(r.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "fat 2048 81920; mcopy -i disk.img@@1M f ::",
        "fs 2048 81920 mkntfs -FQ; ntfscp fs f f; put fs 2048"
      })
  void anImageFileOnAMibIsStillAFile(String outer) throws IOException {
    r.build("disk 64M; yes filler | head -c 8M > f || true; " + outer);
    long at = Long.parseLong(w.ok("grep -abm1 '^filler$' disk.img | cut -d: -f1").strip());
    r.build("over %d 4096 mkfs.fat".formatted((at / 512 / 2048 + 1) * 2048));
    String script = r.scan(false);
    assertThat(r.write(script)).singleElement().asString().startsWith("1:2048+81920:");
    assertThat(script).contains("lies inside").doesNotContain("Warning");
  }

  @ParameterizedTest
  @CsvSource({"129024, 5M", "129024, 20M", "129000, 20M"})
  void aFileTooShortForItIsNoExcuse(long sectors, String size) throws IOException {
    r.build(
        ("disk 64M; fat 2048 %d -F 32 -s 1; head -c %s /dev/zero > f; mcopy -i disk.img@@1M f"
                + " ::;over 8192 122880 %s")
            .formatted(sectors, size, EXT));
    String script = r.scan(false);
    assertThat(r.write(script)).containsExactly("1:8192+122880:83");
    assertThat(script).contains("\n# start=2048,", "too short", "Warning");
  }

  @Test
  void aFileOfOneThatIsLeftOutIsAPartitionWithAWarning() throws IOException {
    r.build(
        """
        disk 64M; mkdir d; yes filler | head -c 40M > d/f || true; ext 16384 114688 -b 4096 -d d
        over 2048 16384 mkfs.fat -a -h 2048; over 51200 8192 mkfs.fat -a
        """);
    assertThat(r.write(r.scan(false))).containsExactly("1:2048+16384:1", "2:51200+8192:1");
    assertThat(r.warnings()).anyMatch(warning -> warning.contains("51200 may be only an image"));
  }

  @Test
  void theLineOfALoserWithoutASizeTakesTheFreeSpace() throws IOException {
    r.build("disk 64M; fs 2048 129024 mkntfs -FQ -p 2048; luks 40960 16384");
    String script = r.scan(false);
    assertThat(r.write(script.replaceFirst("\npart1 .*", "").replace("# start=", "start=")))
        .containsExactly("1:40960+90112:83");
  }

  @Test
  void theTableLeavesNoDoubt() throws IOException {
    r.build("disk 64M; ext 2048 40960; fat 63 128457 -F 16; table 63,128457,e");
    assertThat(r.assertRestores(false)).doesNotContain("Warning");
  }
}
