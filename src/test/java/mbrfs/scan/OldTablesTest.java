package mbrfs.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** EBRs and backup GPTs outlive the table that they belonged to. */
class OldTablesTest {
  private static final String EBR = "table 2048,16384 18432,,5 20480,100352";
  private static final String GPT = "table 'label: gpt' 2048,16384 20480,100352";

  @RegisterExtension final Workspace w = new Workspace();
  private final Recovery r = new Recovery(w);

  private String scan(String table, String volumes) throws IOException {
    r.build("disk 64M; %s; zero 0 34; %s".formatted(table, volumes));
    return r.scan(false);
  }

  @ParameterizedTest
  @ValueSource(strings = {EBR, GPT})
  void fileSystemsThatAdjoinInOnePartitionOutweighIt(String table) throws IOException {
    String script = scan(table, "ext 2048 16384; ext 20480 20480; ext 40960 40960");
    assertThat(r.write(script))
        .containsExactly("1:2048+16384:83", "2:20480+20480:83", "3:40960+40960:83");
    assertThat(script).containsPattern("\n# .*start=20480, size=100352");
    assertThat(r.warnings()).singleElement().asString().contains("adjoin", "guess");
  }

  @ParameterizedTest
  @ValueSource(strings = {EBR, GPT})
  void aFileSystemFarBehindThePartitionsOwnIsOffered(String table) throws IOException {
    String script = scan(table, "ext 2048 16384; ext 20480 20480; ext 81920 20480");
    assertThat(r.write(script)).last().asString().contains(":20480+100352:");
    assertThat(script).contains("\n# start=81920, size=20480");
    assertThat(r.warnings()).singleElement().asString().contains("sector 81920", "guess");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        EBR + " | luks 2048 16384 | 2048, size=129024",
        EBR + " | luks 2048 16384; ext 20480 100352 | 2048, size=129024",
        EBR + " | luks 20480 16384 | 20480, size=110592",
        GPT + " | luks 2048 16384 | 2048, size=128991",
        GPT + " | ext 20480 100352; luks 2048 16384; junk 20480 99 | 2048, size=128991",
        GPT + " | luks 20480 16384 | 20480, size=110559"
      })
  void aVolumeWithoutASizeMayReachFurther(String table, String volumes, String offer)
      throws IOException {
    assertThat(scan(table, volumes)).contains("\n# start=" + offer);
    assertThat(r.warnings()).singleElement().asString().contains("the end of", "guess");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "table 2048,16384 18432,,5 20480,",
        "table 18432,,5 20480,20480 43008, ; ext 43008 8192",
        "table 'label: gpt' 2048,16384 20480,"
      })
  void remnantsThatFitRaiseNoDoubt(String table) throws IOException {
    String script = scan(table, "ext 2048 8192; luks 20480 16384");
    assertThat(script).containsPattern("\n\\w+ : start=20480,").doesNotContain("Warning");
  }

  @Test
  void aBackupThatGivesWayIsAGuess() throws IOException {
    String script = scan("table 'label: gpt' 2048,", "ext 2048 16384; ext 65536 65536");
    assertThat(script).contains("# label: gpt");
    assertThat(r.warnings()).anyMatch(warning -> warning.contains("the older is a guess"));
  }

  @Test
  void anOldFileSystemUnderTheBackupDoesNotBarIt() throws IOException {
    r.build("disk 64M; fs 98304 32768 mkswap; " + GPT + "; ext 2048 16384; ext 20480 20480");
    r.build("zero 0 34");
    r.assertRestores(false);
  }

  @Test
  void aDeletedLogicalPartitionTakesNoOthersNumber() throws IOException {
    String script =
        scan(
            "table 2048,,5 4096,8192 14336,8192 24576,8192",
            "ext 4096 8192; ext 14336 8192; ext 24576 8192; sfdisk -q disk.img < before;"
                + " sfdisk -q --delete disk.img 6; zero 0");
    assertThat(r.write(script)).endsWith("5:4096+8192:83", "6:24576+8192:83", "7:14336+8192:83");
  }

  @Test
  void ebrsThatLeaveNoSlotAreDoubted() throws IOException {
    String script =
        scan(
            "table 98304,,5 100352,8192 110592,",
            "ext 100352 8192; ext 110592 20480; for i in 0 1 2 3; do"
                + " ext $((2048 + i * 20480)) 20480; done");
    assertThat(r.write(script)).hasSize(6);
    assertThat(r.warnings()).anyMatch(warning -> warning.contains("cannot all be from one table"));
  }
}
