package mbrfs.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mbrfs.disk.Disk;
import mbrfs.disk.Image;
import mbrfs.fs.FileSystem;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each volume is made in the file {@code part1}, so that advice can be run as it stands. */
class VolumeChecksTest {
  private static final String LEFTOVER = "leftover-signature";
  private static final String CLUSTERS = "fat-clusters";
  private static final String TOOLS =
      """
      mkdir -p files; seq 9999 > files/numbers
      size() { truncate -s "$1" part1 old; }
      put() { printf "$2" | dd of=part1 bs=1 seek="$1" conv=notrunc; }
      keep() { dd if=old of=part1 skip="$1" seek="$1" count="$2" conv=notrunc; }
      fat() { mkfs.fat -n 'MY BOOT' "$@" part1; }
      fill() { mcopy -i part1 files/numbers ::; }
      btrfs() { mkfs.btrfs -r files "$@" part1; }
      gut() { dd if=/dev/zero of=part1 bs=1M seek=1 count=48 conv=notrunc; }
      lay() { dd if="$1" of=part1 bs=64K count=1 conv=notrunc; }
      ext() { mkfs.ext4 -F -d files part1 "$@"; }
      """;

  @RegisterExtension final Workspace w = new Workspace();

  private void make(String script) {
    w.ok(TOOLS + "size 8M; " + script);
  }

  /** A disk around the volume, which saves copying it. It has a partition for each start. */
  private record Around(Disk volume, List<Integer> starts) implements Disk {
    static final int START = 2048;

    @Override
    public long size() throws IOException {
      return START * 512L + volume.size();
    }

    @Override
    public int sectorSize() {
      return 512;
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
      long inside = offset - START * 512L;
      if (inside < 0) {
        ByteBuffer gap = ByteBuffer.allocate(START * 512).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < starts.size(); i++) {
          gap.putInt(450 + 16 * i, 0x83).putInt(454 + 16 * i, starts.get(i));
          gap.putInt(458 + 16 * i, (int) sectors() - starts.get(i));
        }
        gap.putShort(510, (short) 0xaa55);
        into.put(gap.array(), (int) offset, (int) Math.min(into.remaining(), -inside));
      }
      volume.read(Math.max(0, inside), into);
    }

    @Override
    public void write(long offset, ByteBuffer from) throws IOException {
      throw new IOException("a check must not write");
    }
  }

  private Findings findings(Integer... starts) throws IOException {
    try (Image volume = Image.openReadOnly(w.path("part1"), 512)) {
      return Findings.of(new Around(volume, List.of(starts)));
    }
  }

  private List<String> messages(String code) throws IOException {
    return findings(Around.START).all().stream()
        .filter(finding -> finding.code().equals(code))
        .map(Finding::message)
        .toList();
  }

  private String type() throws IOException {
    try (Image volume = Image.openReadOnly(w.path("part1"), 512)) {
      return FileSystem.at(volume, 0, volume.size()).orElseThrow().type();
    }
  }

  private void follow(String code) throws IOException {
    List<String> messages = messages(code);
    assertThat(messages).hasSize(1);
    Matcher command = Pattern.compile("run (.*? part1)").matcher(messages.get(0));
    assertThat(command.find()).as(messages.get(0)).isTrue();
    w.ok("HOME=$PWD " + command.group(1));
    assertThat(messages(code)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "size 64M; fat -F 32 -s 4",
        "size $((66700 * 512)); fat -F 32 -s 2",
        "size $((66699 * 512)); fat -F 32 -s 2",
        "size $((8500 * 512)); fat -F 32",
        "size 2M; fat -F 32",
        "size 300M; fat -F 32 -s 16",
        "size 522M; fat -F 32 -s 64",
        // Smaller clusters, or fewer sectors, than the table was made for.
        "size 64M; fat -F 16 -s 4; put 13 '\\1'",
        "fat -F 16 -s 2; put 19 '\\0\\20'",
        "fat -F 12 -s 8; put 13 '\\2'"
      })
  void theAdviceForAWrongCountOfClustersWorks(String script) throws IOException {
    make(script);
    String serial = w.ok("od -An -tx4 -N4 -j " + (script.contains("-F 32") ? 67 : 39) + " part1");
    follow(CLUSTERS);
    assertThat(w.ok("fsck.fat -n part1 2>&1; mdir -i part1 ::")).doesNotContain("less than");
    assertThat(w.ok("blkid -p -o value -s UUID part1 | tr -d -")).isEqualToIgnoringCase(serial);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "fat -F 12",
        "fat -F 12; put 54 FAT16",
        "fat -F 16 -s 2; put 54 FAT12",
        "size 33M; fat -F 32 -s 1",
        "genisoimage -udf -o part1 files",
        "genisoimage -hfs -o part1 files",
        "xorriso -as mkisofs -hfsplus -o part1 files",
        "mkfs.fat part1 8000; write-superblock md0.90 part1",
        "ext 8184K; write-superblock md1.0 part1",
        "ext 16M; size 8M; write-superblock md1.0 part1 0",
        // blkid wants the MFT too.
        "ext; mkntfs -FQ old; keep 0 1"
      })
  void whatIsRightRaisesNothing(String script) throws IOException {
    make(script);
    w.ok("blkid -p part1");
    assertThat(findings(Around.START).text()).doesNotContain(LEFTOVER, CLUSTERS, "fs-too-large");
  }

  @Test
  void aMirrorIsCheckedAsWhatItHolds() throws IOException {
    make("mkfs.fat -F 32 part1 8000; write-superblock md1.0 part1");
    assertThat(type()).isEqualTo("vfat");
    assertThat(messages(CLUSTERS)).singleElement().asString().contains(" ARRAY,");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ext4 | ext; mkfs.fat old; keep 0 1",
        "ext4 | ext; mkfs.exfat old; keep 0 1",
        "ext4 | size 300M; ext; mkfs.xfs old; keep 0 1",
        "ext4 | size 64M; ext; write-superblock zfs old; keep 130048 1024",
        "vfat | size 33M; fat -F 32; mkfs.ext4 old; keep 2 2",
        "vfat | xorriso -as mkisofs -o old files; fat -R 128; keep 64 4",
        "vfat | size 128M; btrfs; gut; mkfs.fat -C small 60; lay small",
        "squashfs | size 128M; btrfs; gut; mksquashfs files s; lay s",
        "btrfs | size 128M; btrfs; mkfs.fat old; keep 0 1",
        "crypto_LUKS | ext; mv part1 old; size 8M; cryptsetup luksFormat -q --type luks1"
            + " --pbkdf-force-iterations 1000 part1 files/numbers; keep 2 2",
        "linux_raid_member | ext -b 4096; write-superblock md1.2 part1"
      })
  void aDeadSignatureIsErasedAndTheLiveOneStays(String live, String script) throws IOException {
    make(script);
    assertThat(w.ok("wipefs -i -O TYPE part1 | sort -u").lines()).hasSizeGreaterThan(1);
    assertThat(type()).isEqualTo(live);
    follow(LEFTOVER);
    assertThat(w.ok("blkid -p -o value -s TYPE part1")).isEqualTo(live);
    w.ok(
        switch (live) {
          case "ext4" -> "e2fsck -fn part1; debugfs -R 'cat numbers' part1 | cmp - files/numbers";
          case "btrfs" -> "btrfs check part1";
          case "vfat" -> "fsck.fat -n part1";
          case "squashfs" -> "unsquashfs -cat part1 numbers | cmp - files/numbers";
          case "crypto_LUKS" -> "cryptsetup open --test-passphrase -d files/numbers part1";
          default -> "true";
        });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        // The magic is part of a file.
        "size 128M; mkfs.btrfs old; size 2M; seq 99999 > files/numbers; fat; fill; keep 128 8",
        "size 128M; mkfs.btrfs old; size 2M; seq 99999 > files/numbers; ext -b 1024; keep 128 8",
        "ext; mkfs.fat old; keep 0 1; put 400 'GRUB '",
        // Either could be the live one.
        "size 33M; fat -F 32; write-superblock md1.2 part1",
        "fat; write-superblock md0.90 part1"
      })
  void noErasingIsAdvisedWhereItCouldDoHarm(String script) throws IOException {
    make(script);
    assertThat(w.ok("wipefs -i -O TYPE part1 | sort -u").lines()).hasSizeGreaterThan(1);
    assertThat(messages(LEFTOVER)).singleElement().asString().doesNotContain("wipefs");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "btrfs; mkswap old",
        "btrfs -m single; mkswap old",
        "btrfs; rm old; mkfs.fat -C old 60",
        "btrfs; rm old; mkfs.fat -F 32 -C old 1024",
        "btrfs; mksquashfs files old -noappend",
        "btrfs; cryptsetup luksFormat -q --type luks1 --pbkdf-force-iterations 1000 old files/*"
      })
  void aBtrfsThatStillWorksIsNotCalledDead(String script) throws IOException {
    make("size 128M; " + script + "; lay old");
    w.ok("btrfs check part1");
    assertThat(messages(LEFTOVER)).singleElement().asString().contains("nothing shows which");
    assertThat(findings(Around.START).text()).doesNotContain("wipefs", "mkfs");
  }

  @Test
  void theSuperblockOfAnOverlappingPartitionIsNoLeftover() throws IOException {
    make("size 128M; mkfs.btrfs old; keep 128 8; mkfs.fat -C s 60; dd if=s of=part1 conv=notrunc");
    assertThat(findings(Around.START, Around.START + 64).text())
        .contains("overlap")
        .doesNotContain(LEFTOVER);
  }
}
