package mbrfs.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.disk.Image;
import mbrfs.testing.Mishaps;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each disk has exactly these errors and warnings: no alarm that is false, or that only follows.
 */
class RootCausesTest {
  private static final String ALLWINNER = "loader 16 '-T sunxi_egon -A arm'";

  @RegisterExtension final Workspace w = new Workspace();

  private void expect(String codes, String image, String script) throws IOException {
    w.image(image);
    w.ok(Mishaps.TOOLS + script);
    try (Image disk = Image.openReadOnly(w.path("disk.img"), 512)) {
      List<Finding> found = Findings.of(disk).all();
      assertThat(
              found.stream().filter(f -> f.severity() != Finding.Severity.NOTE).map(Finding::code))
          .as("%s", found)
          .containsExactly(codes == null ? new String[0] : codes.split(" "));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          sector-size   @ printf 'o\\nn\\ne\\n1\\n\\n\\nn\\n\\n\\nw\\n' | fdisk -b 4096 disk.img
          sector-size   @ printf 'g\\nn\\n\\n\\n\\nw\\n' | fdisk -b 4096 disk.img
          sector-size   @ printf 'o\\nn\\np\\n1\\n\\n\\nw\\n' | fdisk -b 2048 disk.img; ext 2048 40M
          sector-size   @ printf 'g\\nn\\n\\n\\n\\nw\\n' | fdisk -b 4096 disk.img; zero 8 8
          sector-size   @ printf 'o\\nn\\np\\n1\\n\\n+20M\\nw\\n' | fdisk -b 4096 disk.img; ext 2048 40M
          leftover-signature @ mkfs.fat -F 32 disk.img; dos 2048,; ext 2048 8M; ! partx disk.img
          leftover-signature @ mkntfs -qFQ disk.img; dos 2048,; ext 2048 8M; ! partx disk.img
          leftover-signature @ mkfs.exfat disk.img; dos 2048,; ext 2048 8M; blkid -p disk.img | grep exfat
                        @ mkudffs --bootarea=mbr disk.img
                        @ parted -s disk.img mklabel msdos
                        @ parted -s disk.img mklabel msdos mkpart primary 1M 100%
          no-active     @ parted -s disk.img mklabel msdos mkpart primary fat16 1M 100%; mkfs.fat -h 2048 --offset 2048 disk.img; syslinux -t 1048576 disk.img
                        @ dos '2048,,c,*'; mkfs.fat -h 2048 --offset 2048 disk.img; mmd -i $(printf 'disk.img\\100\\1001M') EFI
          no-bootstrap  @ dos '2048,,c,*'; mkfs.fat -h 2048 --offset 2048 disk.img; mmd -i $(printf 'disk.img\\100\\1001M') EFI; syslinux -t 1048576 disk.img
          foreign-label @ printf 'label: sun\\n,32M\\n' | sfdisk -q disk.img
          foreign-label @ printf 'label: sgi\\n' | sfdisk -q disk.img
          foreign-label @ parted -s disk.img mklabel mac
          foreign-label @ parted -s disk.img mklabel bsd
          no-signature  @ seq 999 > noise; place noise 0
          gpt-damaged   @ gpt ,; zero 0
          gpt-size      @ gpt ,1M; truncate -s 9M disk.img
          gpt-damaged gpt-size @ gpt ,1M; truncate -s 99M disk.img; zero 1
          overlap leftover-signature @ iso; dos 2048,8M 18432,8M; put 459 '\\120'; put 451 '\\376\\377\\377'
          leftover-signature @ gpt 2048,8M; put 450 '\\203\\376\\377\\377\\0\\10\\0\\0\\0\\100\\0\\0'; put 447 '\\376\\377\\377'
          """)
  void onlyTheCauseIsNamed(String codes, String script) throws IOException {
    expect(codes, "blank", script);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          mkfs.fat -h 16384 --offset 16384 disk.img 8192; dos 2048,
          ext 16384 8M; dos 2048,
          ext 8192 8M; dos 2048,10M
          """)
  void anOldVolumeAtARoundOffsetIsNoSignOfOtherSectors(String script) throws IOException {
    w.image("blank");
    w.ok(Mishaps.TOOLS + script);
    try (Image disk = Image.openReadOnly(w.path("disk.img"), 512)) {
      assertThat(Findings.of(disk).text()).doesNotContain("sector-size");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
                         @ grub-iso     @ true
                         @ grub-iso     @ truncate -s 64M disk.img
                         @ isolinux-iso @ truncate -s 64M disk.img; echo 8192, | sfdisk -qa --wipe never disk.img
                         @ grub         @ true
          loader-cut     @ grub         @ zero 40 2000
          loader-cut     @ grub         @ zero 1 2000
          loader-covered @ grub         @ printf 'label: dos\\n32,\\n' | sfdisk -q disk.img
          loader-covered @ grub         @ dos 40,,5 4096,
          loader-covered @ grub         @ gpt ,; place /usr/lib/grub/i386-pc/boot.img 9; dd if=disk.img of=disk.img bs=1 skip=4608 count=440 conv=notrunc; zero 9
          """)
  void bootCodeForPcs(String codes, String image, String script) throws IOException {
    expect(codes, image, script);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          true  @ -T sunxi_egon -A arm
          true  @ -T rksd -n rk3568
          false @ -T rksd -n rk3399
          true  @ -T stm32image -a 0x2ffc2500 -e 0x2ffc2500
          true  @ -A arm -T firmware -C none
          false @ -T omapimage -a 0x402f0400
          false @ -T imximage -n board -e 0x17800000
          """)
  void aBoardsLoaderIsJudgedByItsHeader(boolean hasChecksum, String kind) throws IOException {
    String install = "printf 'IMAGE_VERSION 2\\nBOOT_FROM sd\\n' > board; loader 64 '" + kind + "'";
    // On a used card, other data follows it.
    expect(null, "blank", "seq 300000 > old; place old 1; dos 2048,; zero 2048 9000; " + install);
    expect("loader-covered", "blank", "dos 100,");
    expect("loader-covered", "blank", install + "; dos 100,,5 4096,");
    expect(null, "blank", "zero 0 9000; " + install + "; dos 100,1948,da 2048,");
    expect(hasChecksum ? "loader-cut" : null, "blank", "dos 2048,; zero 100 1900");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          loader-covered @ gpt 2048,
                         @ gpt 'table-length: 56' 2048,
                         @ gpt 'table-length: 56' 'first-lba: 16' 16,2032 2048,
          """)
  void aLoaderBesideAGpt(String codes, String table) throws IOException {
    expect(codes, "blank", table + "; " + ALLWINNER);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      value = {"loader-covered @ 2048,", "@ 32768,", "@ 2048,30720,da '32768,,,*'"})
  void aLaterStageInsideAPartition(String codes, String table) throws IOException {
    String stages = "loader 64 '-T rksd -n rk3568'; loader 16384 '-A arm -T firmware -C none'";
    expect(codes, "blank", "dos " + table + "; " + stages);
  }
}
