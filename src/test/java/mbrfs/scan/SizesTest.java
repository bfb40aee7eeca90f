package mbrfs.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Partitions whose first header does not give their range. */
class SizesTest {
  /** Its overlay belongs 128 sectors behind its start. */
  private static final String SQUASHFS = "disk 80M; mkdir d; seq 9 > d/f; mksquashfs d sq >&2; ";

  @RegisterExtension final Workspace w = new Workspace();
  private final Recovery r = new Recovery(w);

  @ParameterizedTest
  @CsvSource({"512, 0, 63491", "4096, 0, 63488", "4096, 32, 63488"})
  void luksGetsWholeEncryptionSectors(int sector, int lost, long size) throws IOException {
    r.build(
        "disk $((65539 * 512)); fs 2048 40960 key2 --sector-size %d; zero 2048 %d"
            .formatted(sector, lost));
    assertThat(r.write(r.scan(false))).containsExactly("1:2048+" + size + ":83");
    assertThat(r.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"22528, 16k, false", "32130, 4m, false", "22531, 64k, true"})
  void theSecondLuksHeaderStandsInForTheFirst(long start, String metadata, boolean deep)
      throws IOException {
    r.build(
        "disk 64M; table %d,; fs %1$d 40960 key2 --sector-size 512 --luks2-metadata-size %s"
                .formatted(start, metadata)
            + ("; lose; zero " + start + " 32"));
    assertThat(r.assertRestores(deep)).contains("backup header");
    w.ok("dd if=ours.img of=p skip=%d count=40960".formatted(start));
    w.ok("printf k | cryptsetup open --test-passphrase -d - p");
  }

  @Test
  void anEndAtAnotherFindIsCalledAGuess() throws IOException {
    r.build("disk 32M; ext 40960 8192; over 2048 63488 key");
    String script = r.scan(false);
    assertThat(r.write(script)).containsExactly("1:2048+38912:83", "2:40960+8192:83");
    assertThat(script.replace("\n#  ", ""))
        .contains("its end is a guess", "\n# start=2048, size=63488,");
    assertThat(r.warnings()).singleElement().asString().contains("sector 40960", "63488");
  }

  @Test
  void aDamagedFindDoesNotEndIt() throws IOException {
    r.build("disk 32M; ext 20480 40960; over 2048 63488 key; junk 36864 8");
    String script = r.scan(false);
    assertThat(r.write(script)).containsExactly("1:2048+63488:83");
    assertThat(script).contains("Warning", "\n# start=20480,", "\n# start=2048, size=18432,");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "fs 2176 161664 mkfs.f2fs -l rootfs_data",
        "ext 2176 161664 -L rootfs_data",
        "mkfs.jffs2 -l -r d -o fs; put fs 2176",
        "mkfs.jffs2 -b -r d -o fs; put fs 2176",
        "printf '\\xde\\xad\\xc0\\xde' > fs; put fs 2176"
      })
  void anOverlaySharesThePartitionOfItsSquashfs(String overlay) throws IOException {
    r.build(SQUASHFS + "table 2048,; put sq 2048; lose; " + overlay);
    assertThat(r.assertRestores(false)).contains("overlay").doesNotContain("Warning");
  }

  @ParameterizedTest
  @CsvSource({"2048, 1, '2048, size=8,'", "3968, 2, '3968, size=8320,'"})
  void anOverlayWithoutItsNameIsAGuess(long start, int partitions, String other)
      throws IOException {
    r.build(SQUASHFS + "put sq %d; ext %d 8192".formatted(start, start + 128));
    String script = r.scan(false);
    assertThat(r.write(script)).hasSize(partitions);
    assertThat(script).contains("Warning", "\n# start=" + other);
  }

  @Test
  void anOverlayThatTheTableHasStaysApart() throws IOException {
    r.build(SQUASHFS + "table 2048,8 2176,8192; put sq 2048; ext 2176 8192 -L rootfs_data");
    r.build("sfdisk -q --delete disk.img 1");
    r.assertRestores(false);
  }
}
