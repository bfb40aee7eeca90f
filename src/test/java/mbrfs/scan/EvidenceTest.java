package mbrfs.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import mbrfs.disk.Disk;
import mbrfs.disk.Image;
import mbrfs.fuzz.ScanTarget;
import mbrfs.table.Extent;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What counts as a partition. */
class EvidenceTest {
  @RegisterExtension final Workspace w = new Workspace();
  private final Recovery r = new Recovery(w);

  @ParameterizedTest
  @CsvSource({
    "40960, 83, 40960, 2048, mkfs.ext4 -qF -b 1024",
    "48195, 83, 300000, 8, mkfs.ext4 -qF -b 4096",
    "40960, c, 69632, 1, mkfs.fat -a -F 32",
    "40960, 7, 8192, 1, mkfs.exfat",
    "40960, 7, 8192, 1, mkntfs -FQ"
  })
  void aBackupStandsInForTheHeader(long start, String type, long size, int lost, String mkfs)
      throws IOException {
    r.build(
        "disk 200M; table %d,%d,%s; fs %1$d %2$d %s; lose; zero %1$d %d"
            .formatted(start, size, type, mkfs, lost));
    assertThat(r.assertRestores(false)).contains("backup");
  }

  @Test
  void squashfsGetsTheTypeOfLinux() throws IOException {
    r.build("disk 8M; mkdir d; seq 9 > d/f; mksquashfs d fs >&2; put fs 2048");
    assertThat(r.write(r.scan(false))).containsExactly("1:2048+8:83");
  }

  @Test
  void theAdviceMendsAnExtVolume() throws IOException {
    r.build("disk 32M; ext 2048 40960; zero 2048 4");
    String script = r.scan(false).replace("\n#  ", "");
    String command = script.substring(script.indexOf("e2fsck"), script.indexOf(')'));
    w.ok("dd if=disk.img of=p bs=1M skip=1 count=20; " + command + " -y p || true; e2fsck -fn p");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ext 2048 81920 -d files",
        "ext 2048 81920 -d files; zero 2048 4",
        "fat 2048 81920; mcopy -i disk.img@@1M files/* ::",
        "fs 2048 81920 mkntfs -FQ; for f in files/*; do ntfscp fs $f ${f#*/}; done; put fs 2048"
      })
  void anImageFileIsNoPartition(String outer) throws IOException {
    r.build(
        """
        mkdir files; disk 8M; table 2048,12288,5 4096,4096 10240,4096
        ext 4096 4096; fat 10240 4096; cp --sparse=never disk.img files/disk; rm disk.img
        mkfs.fat -C files/floppy 1440; disk 64M
        """
            + outer);
    String script = r.scan(true);
    assertThat(script).contains("lies inside");
    assertThat(r.write(script)).singleElement().asString().startsWith("1:2048+81920:");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ext 2048 8192; dd if=fs of=copy bs=4K count=2; rm disk.img; disk 16M; put copy 4096",
        "disk 16M; fat 2048 8192; zero 2049 8000",
        "disk 1G; fs 2048 614400 mkfs.xfs -l size=64m; zero 2048",
        "disk 16M; HOME=$PWD fs 2048 8192 hformat; zero 2050",
        "disk 99M; fs 2048 81920 mkreiserfs -qff; dd if=fs of=copy bs=4K count=17; zero 2176;"
            + " put copy 4096",
        "disk 1G; fs 2048 262144 mkfs.btrfs; zero 2176 8"
      })
  void aCopyOfAHeaderIsNoPartition(String disk) throws IOException {
    r.build(disk);
    Recovery.assertOnlyComments(r.scan(true));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "E2FSPROGS_FAKE_TIME=1000000000 ext 2048 100000 | 2048",
        "ext 2048 100000; zero 34816 20000 | 2048",
        "ext 0 131072; zero 32768 20000 | -1",
        "E2FSPROGS_FAKE_TIME=1000000000 ext 40960 40960 | 40960",
        "fat 40960 8192 | 40960"
      })
  void aStaleFindGivesWayAndIsShown(String earlier, long stale) throws IOException {
    r.build("disk 64M; " + earlier + "; ext 30720 30000");
    String script = r.scan(false);
    assertThat(r.write(script)).as(script).containsExactly("1:30720+30000:83");
    assertThat(script).contains("\n# start=" + Math.max(0, stale) + ",");
  }

  @Test
  void theTableOutranksAnyFind() throws IOException {
    r.build("disk 64M; fat 8192 32768 -F 16; table 2048,,83");
    assertThat(r.assertRestores(false)).contains("\n# start=8192,");
  }

  @Test
  void onlyADeepScanFindsAnOddStart() throws IOException {
    r.build("disk 64M; table 50001,4096,82 90003,4096; fs 50001 4096 mkswap; ext 90003 4096; lose");
    Recovery.assertOnlyComments(r.scan(false));
    r.assertRestores(true);
  }

  @ParameterizedTest
  @CsvSource({"81920, 83, mkreiserfs -qff", "204801, af, hformat", "32768, 7, mkudffs"})
  void aDeepScanGivesTheExactRange(long size, String type, String mkfs) throws IOException {
    r.build(
        "disk 200M; table 50001,%d,%s; HOME=$PWD fs 50001 %1$d %s; lose"
            .formatted(size, type, mkfs));
    assertThat(r.assertRestores(true)).doesNotContain("Warning");
  }

  @Test
  void aLabelAddsNoLine() throws IOException {
    r.build("disk 16M; ext 2048 4096 -L $'\\n9000,9\\r\\n\\e,+\\n'");
    assertThat(r.write(r.scan(false))).containsExactly("1:2048+4096:83");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailingReadIsReportedAndSkipped(boolean deep) throws IOException {
    r.build("disk 16M; ext 2048 4096; junk 8192 8; ext 10240 4096");
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      Scan.Result result = Scan.of(new Watched(image, new Extent(8193, 2)), deep, bytes -> {});
      assertThat(result.warnings()).singleElement().asString().contains("sectors 8193-8194 (");
      assertThat(r.write(result.script())).hasSize(2);
    }
  }

  @Test
  void holesAreNotReadAndProgressOnlyRises() throws IOException {
    r.build("disk 3T; ext 2048 4096; ext 5000000000 4096");
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      Watched disk = new Watched(image, new Extent(0, 0));
      List<Long> reached = new ArrayList<>();
      assertThat(Scan.of(disk, true, reached::add).script())
          .contains("\ngpt2 : start=5000000000, size=4096");
      assertThat(disk.bytesRead).isLessThan(32 << 20);
      assertThat(reached).isNotEmpty().isSorted();
    }
  }

  @Test
  void anyDamageGivesAScriptThatIsTaken() throws IOException {
    r.build(
        """
        disk 1M; table 8,200,1 208,1800,5 216,512 736,512 1256,128,82
        fat 8 200; ext 216 512 -g 256 -N 16; ext 736 512; fs 1256 128 mkswap
        """);
    byte[] sound = Files.readAllBytes(w.path("disk.img"));
    int[] headers = {0, 8, 208, 218, 220, 735, 738, 740, 1255, 1258};
    Random random = new Random(1);
    for (int round = 0; round < 150; round++) {
      byte[] bytes = sound.clone();
      bytes[511] = round % 2 == 0 ? 0 : bytes[511];
      Arrays.fill(bytes, 446, round % 2 == 0 ? 510 : 446, (byte) 0);
      for (int i = random.nextInt(40); i > 0; i--) {
        int within = random.nextBoolean() ? random.nextInt(110) : 446 + random.nextInt(32);
        bytes[headers[random.nextInt(headers.length)] * 512 + within] = (byte) random.nextInt();
      }
      ScanTarget.fuzzerTestOneInput(bytes);
    }
  }

  /** Counts what is read, and fails on some sectors. */
  private static final class Watched implements Disk {
    private final Disk base;
    private final Extent bad;
    long bytesRead;

    Watched(Disk base, Extent bad) {
      this.base = base;
      this.bad = bad;
    }

    @Override
    public long size() throws IOException {
      return base.size();
    }

    @Override
    public int sectorSize() {
      return 512;
    }

    @Override
    public long nextData(long offset) throws IOException {
      return base.nextData(offset);
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
      if (bad.overlaps(new Extent(offset / 512, into.remaining() / 512))) {
        throw new IOException("Input/output error");
      }
      bytesRead += into.remaining();
      base.read(offset, into);
    }

    @Override
    public void write(long offset, ByteBuffer from) {
      throw new AssertionError("a scan must not write");
    }
  }
}
