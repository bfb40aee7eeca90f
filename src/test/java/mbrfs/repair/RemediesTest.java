package mbrfs.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.check.Finding;
import mbrfs.check.Findings;
import mbrfs.disk.Image;
import mbrfs.testing.Mishaps;
import mbrfs.testing.Workspace;
import mbrfs.tree.Caller;
import mbrfs.tree.Tree;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RemediesTest {
  @RegisterExtension final Workspace w = new Workspace();

  private void prepare(String image, String script) {
    w.image(image);
    w.ok(Mishaps.TOOLS + "keep() { cp disk.img twin.img; }; keep\n" + script);
  }

  private Plan repair(String... codes) throws IOException {
    try (Image image = Image.openWritable(w.path("disk.img"), 512)) {
      Plan plan = new Tree(image, List.of(), Caller.COMMAND).repair(List.of(codes), false);
      assertThat(Findings.of(image).all()).isEqualTo(plan.after().all());
      return plan;
    }
  }

  private static List<String> mended(Plan plan) {
    return plan.before().all().stream().filter(plan::mends).map(Finding::code).distinct().toList();
  }

  /** The twin is the image as other tools made it, before the mishap or with their own remedy. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          no-signature   @ logical @ put 510 '\\0\\0'
          no-signature   @ gpt     @ put 510 '\\0\\0'
          bad-flag       @ primary @ put 446 '\\1'; put 462 '\\201'
          chs-mismatch   @ logical @ put 447 '\\7'; put 20480*512+452 '\\1'
          ebr-loop       @ logical @ put 30720*512+466 '\\5\\0\\0\\0\\0\\50\\0\\0\\1'
          ebr-broken     @ logical @ put 20480*512+510 '\\0\\0'
          ebr-broken     @ logical @ size 2 30720; keep; put 475 '\\160'; put 467 '\\376\\377\\377'
          past-end       @ blank   @ dos 2048,32768; ext 2048 16M; truncate -s 17M disk.img; keep; truncate -s 64M disk.img; size 1 40M; truncate -s 17M disk.img
          fs-too-large   @ card    @ size 2 8M; size 1 8M
          fs-too-large   @ gpt     @ ext 10240 4M; keep; size 2 1M
          fs-too-large   @ blank   @ dos 2048,,5 4096,; ext 4096 62M; keep; size 5 8M; size 1 16M
          type-mismatch  @ fat     @ sfdisk -q --part-type disk.img 1 83
          type-mismatch  @ card    @ sfdisk -q --part-type disk.img 1 7; sfdisk -q --part-type disk.img 2 c
          gpt-damaged    @ gpt     @ zero 1
          gpt-damaged    @ gpt     @ put 1100 x
          gpt-damaged    @ gpt     @ zero 131039 33
          gpt-damaged    @ blank   @ gpt ,1M; keep; zero 0
          gpt-damaged    @ gpt     @ sgdisk -h 1 -j 1024 disk.img; keep; zero 1
          gpt-damaged    @ gpt     @ seq 100 > noise; place noise 1
          gpt-size       @ gpt     @ truncate -s 99M disk.img twin.img; sfdisk -q --relocate gpt-bak-std twin.img; dd if=/dev/zero of=twin.img seek=131039 count=33 conv=notrunc
          hidden-sectors @ blank   @ dos 2048,,c; mkfs.fat -F 32 -s 1 --invariant -h 2048 --offset 2048 disk.img; keep; mkfs.fat -F 32 -s 1 --invariant --offset 2048 disk.img
          hidden-sectors @ blank   @ dos 2048,8M,7; truncate -s 8M v; mkntfs -qFQ -p 2048 v; place v 2048; keep; put 2048*512+29 x; put 18431*512+29 x
          """)
  void aRepairGivesTheBytesOfOtherTools(String code, String image, String mishap)
      throws IOException {
    prepare(image, mishap + "; ! cmp -s disk.img twin.img");
    Plan plan = repair();
    assertThat(mended(plan)).as("%s", plan.refusals()).contains(code);
    w.ok("cmp disk.img twin.img");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          gpt-size           @ gpt   @ truncate -s 9M disk.img        @ test $(stat -c %s disk.img) = $((9 * 2048 * 512 + 33 * 512))
          gpt-size           @ gpt   @ truncate -s 20M disk.img       @ test $(stat -c %s disk.img) = $((20 << 20))
          gpt-size           @ gpt   @ truncate -s 99M disk.img; zero 1 @ true
          gpt-size           @ gpt   @ rm disk.img; truncate -s 99M disk.img; gpt ,; place twin.img 0 @ true
          gpt-size           @ blank @ gpt ,8M; keep; truncate -s 20M disk.img; zero 0 @ partx disk.img
          gpt-size           @ blank @ gpt ,; ext 2048 16M; keep; truncate -s 17M disk.img @ e2fsck -fn 'disk.img?offset=1048576'; partx disk.img | grep -w 32768
          leftover-signature @ gpt   @ put 450 '\\203\\376\\377\\377\\0\\20\\0\\0\\0\\10\\0\\0' @ test -z "$(wipefs -it gpt disk.img)"
          leftover-signature @ blank @ iso; dos 2048,                 @ ! blkid -p disk.img | grep iso9660
          leftover-signature @ blank @ ext 0; dos 2048,; ext 2048 8M; keep @ ! blkid -p disk.img | grep ext4
          leftover-signature @ blank @ mkswap disk.img; dos 2048,; ext 2048 8M; keep @ ! blkid -p disk.img | grep swap
          past-end           @ logical @ truncate -s 30M disk.img     @ sfdisk -V disk.img | grep 'No errors'
          """)
  void otherToolsAreContentAfterwards(String code, String image, String mishap, String judge)
      throws IOException {
    prepare(image, mishap);
    Plan plan = repair();
    assertThat(mended(plan)).as("%s", plan.refusals()).contains(code);
    w.ok(judge);
    w.ok("cmp -i 1M -n 8M disk.img twin.img");
    if (code.equals("gpt-size")) {
      assertThat(w.ok("sgdisk -v disk.img 2>&1; sfdisk -V disk.img 2>&1"))
          .contains("No problems", "No errors")
          .doesNotContain("mismatch", "not on the end");
    }
  }

  @Test
  void exfatGetsNewChecksums() throws IOException {
    prepare("blank", "dos 2048,8M,7; truncate -s 8M v; mkfs.exfat v; place v 2048");
    w.ok(
        """
        python3 - <<'END'
        with open("disk.img", "r+b") as disk:
            for start in (2048 * 512, 2060 * 512):
                disk.seek(start)
                region, total = bytearray(disk.read(11 * 512)), 0
                region[64] = 63
                for byte in region[:106] + region[108:112] + region[113:]:
                    total = ((total >> 1 | total << 31) + byte) & 0xFFFFFFFF
                disk.seek(start)
                disk.write(region + total.to_bytes(4, "little") * 128)
        END
        """);
    assertThat(mended(repair())).containsExactly("hidden-sectors");
    w.ok("dd if=disk.img of=v bs=1M skip=1 count=8; fsck.exfat -n v; cmp -i 0:6K -n 6K v v");
    assertThat(w.ok("od -An -tu8 -j64 -N8 v")).isEqualTo("2048");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          multiple-active    @ two-active @ true                                    @ write 1
          no-active          @ none-active @ true                                   @ write 1
          past-end           @ card    @ truncate -s 60M disk.img                   @ file system is cut too
          fs-too-large       @ card    @ dos 2048,20M,c 43008,20M                   @ part2 has those sectors
          fs-too-large       @ card    @ size 2 8M; sfdisk -q --delete disk.img 3; truncate -s 60M disk.img @ ends before it does
          ebr-broken         @ logical @ zero 20480                                 @ mbrfs scan
          type-mismatch      @ blank   @ dos 2048,,ef; ext 2048 8M                  @ format it to suit
          no-signature       @ gpt     @ wipefs -af disk.img                        @ write table
          gpt-size           @ gpt     @ truncate -s 8M disk.img                    @ whole copy
          gpt-size           @ gpt     @ truncate -s 99M disk.img; put 99*2048*512-9 data @ holds data
          gpt-damaged        @ gpt     @ seq 9000 > code; place code 16             @ goes on behind it
          gpt-damaged        @ gpt     @ sfdisk -q --part-label disk.img 1 x; dd if=twin.img of=disk.img count=34 conv=notrunc @ write it back
          gpt-damaged        @ blank   @ gpt ,8M; put 0 code; seq 900 > code; place code 1 @ may be a boot loader
          gpt-damaged        @ gpt     @ seq 900 > code; place code 16              @ may be a boot loader
          gpt-damaged        @ blank   @ gpt ,1M; keep; rm disk.img; truncate -s 99M disk.img; gpt ,; dd if=twin.img of=disk.img count=4096 conv=notrunc; zero 1 @ earlier table
          gpt-damaged        @ blank   @ gpt ,1M; keep; rm disk.img; truncate -s 99M disk.img; gpt ,; dd if=twin.img of=disk.img count=4096 conv=notrunc; put 1100 x @ earlier table
          gpt-damaged        @ blank   @ gpt ,1M; keep; gpt ,; dd if=twin.img of=disk.img count=4096 conv=notrunc; zero 1 @ earlier table
          gpt-size           @ gpt     @ truncate -s 99M disk.img; mkfs.fat -a --offset 131072 disk.img @ starts at sector 131072
          gpt-size           @ gpt     @ truncate -s 99M disk.img; mkfs.fat -a --offset 163840 disk.img @ starts at sector 163840
          fs-too-large       @ blank   @ ext 2048 60M; mkfs.fat --offset 65536 disk.img 8192; dos 2048,8M @ starts at sector 65536
          fs-too-large       @ blank   @ gpt ,; ext 2048 63M                        @ +1M to image-size
          past-end           @ blank   @ dos 2048,; mkdir d; mksquashfs d v; place v 2048; ext 2176 40M; truncate -s 9M disk.img @ such as an overlay
          leftover-signature @ blank   @ mkdir d; echo x > d/x; mkfs.ext4 -qd d disk.img; dos 65536,; ext 65536 8M @ may still hold files
          leftover-signature @ blank   @ mkfs.fat disk.img; dos 2048,; ext 2048 8M  @ bootstrap standard
          loader-covered     @ gpt     @ loader 16 '-T sunxi_egon -A arm'; truncate -s 20M disk.img @ mbrfs scan
          loader-covered     @ gpt     @ loader 16 '-T sunxi_egon -A arm'           @ table-length: 56
          leftover-signature @ gpt     @ zero 0 34; dos 2048,                       @ belongs to part1
          leftover-signature @ blank   @ ext 0; dos 2048,                           @ may be what is wanted
          leftover-signature @ gpt     @ zero 0 34; dos                             @ mbrfs scan
          leftover-signature @ blank   @ gpt ,8M 40960,8M; ext 40960 8M; zero 0 34; dos ,8M @ the MBR lacks
          chs-mismatch       @ card    @ put 471 '\\10\\0'                         @ overlap first
          type-mismatch      @ card    @ put 471 '\\10\\0'                         @ overlap first
          """)
  void whereThereIsAChoiceOrARiskItExplains(String code, String image, String mishap, String reason)
      throws IOException {
    prepare(image, mishap + "; keep");
    assertThat(repair(code).refusals())
        .anyMatch(line -> line.startsWith(code) && line.contains(reason));
    w.ok("cmp disk.img twin.img");
  }

  @Test
  void anEbrThatAFileSystemHasTakenIsNotWritten() throws IOException {
    prepare("ebr-loop", "put 20480*512+459 '\\44'; keep");
    assertThat(repair("ebr-loop").refusals())
        .singleElement()
        .asString()
        .contains("sector 30720, which a partition");
    w.ok("cmp disk.img twin.img");
  }

  @Test
  void aRemedyThatWouldBringAnotherFindingIsNotMade() throws IOException {
    // The lost EBR leads to a partition that lies over the one before.
    prepare("logical", "put 20480*512+510 '\\0\\0'; put 20480*512+459 '\\100'; keep");
    assertThat(repair("ebr-broken").refusals())
        .singleElement()
        .asString()
        .contains("would bring another finding");
    w.ok("cmp disk.img twin.img");
  }
}
