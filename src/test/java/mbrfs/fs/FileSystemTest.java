package mbrfs.fs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import mbrfs.disk.Disk;
import mbrfs.disk.Image;
import mbrfs.disk.Slice;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** blkid and wipefs are the judges. */
class FileSystemTest {
  private static final String TOOLS =
      """
      size() { truncate -s "$1" fs; }
      put() { printf "$2" | dd of=fs bs=1 seek="$1" conv=notrunc; }
      luks() {
        size 20M
        cryptsetup luksFormat -q --pbkdf pbkdf2 --pbkdf-force-iterations 1000 "$@" fs files/numbers
      }
      """;

  @RegisterExtension final Workspace w = new Workspace();

  /** Notes where reads begin, and lays one changed byte over a disk. */
  private static final class Watched implements Disk {
    final List<long[]> reads = new ArrayList<>();
    final Disk base;
    long changed = -1;
    byte value;

    Watched(Disk base) {
      this.base = base;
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
    public void read(long offset, ByteBuffer into) throws IOException {
      int length = into.remaining();
      reads.add(new long[] {offset, length});
      base.read(offset, into);
      if (changed >= offset && changed < offset + length) {
        into.put((int) (changed - offset), value);
      }
    }

    @Override
    public void write(long offset, ByteBuffer from) throws IOException {
      throw new IOException("a probe must not write");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mkfs.fat -F 12 -n 'A B' fs",
        "mkfs.fat -F 16 -s 2 -n NEW fs; put 43 OLD",
        "mkfs.fat fs; put 43 'BOOT ONLY  '",
        "size 33M; mkfs.fat -F 32 -s 1 fs; for i in {1..40}; do : > files/long-name-$i; done;"
            + " mcopy -i fs files/* ::; fatlabel fs LATE",
        "mkfs.exfat -L Gr\u00fc\u00dfe fs",
        "mkntfs -FQ -L Data fs",
        "mkntfs -FQ -s 4096 -L \u00fc fs",
        "mkfs.ext2 -L ' two' fs",
        "mkfs.ext3 -L sixteen-letters! fs",
        "mkfs.ext3 -O huge_file fs",
        "mkfs.ext4 -O ^has_journal -U clear fs",
        "mkfs.ext4 -E test_fs fs",
        "mke2fs -O journal_dev -L log fs",
        "mkswap -L sw fs",
        "mkswap -p 65536 fs",
        "size 300M; mkfs.xfs -L x fs",
        "size 128M; mkfs.btrfs -L pool fs",
        "size 64M; mkfs.f2fs -l flash fs",
        "mksquashfs files fs -noappend",
        "mkfs.erofs fs files",
        "mkfs.cramfs -n cram files fs",
        "mkfs.cramfs -N big files fs",
        "mkfs.minix -1 fs",
        "mkfs.minix -2 fs",
        "mkfs.minix -3 fs",
        "size 16M; mkfs.jfs -q -L j fs",
        "makefs -t ffs -s 8m fs files",
        "makefs -t ffs -B be -o version=2 -s 8m fs files; put 8872 bsd",
        "size 40M; mkreiserfs -qff -l rei fs",
        "size 40M; mkreiserfs -qff --format 3.5 fs",
        "mkreiserfs -qff -s 513 -l small fs",
        "HOME=$PWD hformat -l 'Old Mac' fs",
        "HOME=$PWD hformat fs; put 1140 12345678",
        "size 128M; mkapfs fs",
        "mkudffs -l Stick fs",
        "mkudffs -b 4096 -l \u20ac --fullvsid=some-set fs",
        "xorriso -as mkisofs -V DISC -o fs files",
        "xorriso -as mkisofs -J -V 'A label longer than Joliet has' -o fs files",
        "genisoimage -udf -V Bridge -o fs files",
        "xorriso -as mkisofs -hfsplus -V Mac -o iso files; at=$(grep -obUaP 'H\\+\\x00\\x04' iso);"
            + " tail -c +$((${at%%:*} - 1023)) iso > fs; put 1128 12345678",
        "printf '[v]\\nmode=ubi\\nvol_id=0\\nvol_name=v\\nvol_size=1MiB\\n' > ini;"
            + " ubinize -o fs -p 128KiB -m 2048 ini; size 8M",
        "mkfs.ubifs -r files -m 2048 -e 126976 -c 99 fs",
        "luks --type luks1",
        "luks --label secret",
        "write-superblock md0.90 fs",
        "write-superblock md1.0 fs",
        "write-superblock md1.1 fs",
        "write-superblock md1.2 fs",
        "write-superblock lvm fs",
        "write-superblock bitlocker fs",
        "write-superblock bitlocker-to-go fs",
        "size 64M; write-superblock zfs fs"
      })
  void isNamedAsBlkidDoesAndSurvivesDamage(String make) throws IOException {
    w.ok(TOOLS + "mkdir files; seq 999 > files/numbers; size 8M; " + make);
    String judged =
        w.ok("for t in TYPE LABEL UUID; do echo \"<$(blkid -p -o value -s $t fs)>\"; done");
    StringBuilder erase = new StringBuilder();
    try (Image image = Image.openReadOnly(w.path("fs"), 512)) {
      FileSystem found = FileSystem.at(image, 0, image.size()).orElseThrow();
      assertThat("<%s>\n<%s>\n<%s>".formatted(found.type(), found.label(), found.uuid()))
          .isEqualTo(judged);
      assertThat(StatedSize.of(found, image, 0).orElse(0)).isLessThanOrEqualTo(image.size());
      Signatures all = Signatures.in(image, 0, image.size());
      assertThat(all.content()).contains(found);
      assertThat(all.leftovers()).isEmpty();
      assertThat(all.live().orElseThrow().seemsIntact()).isTrue();
      damage(image);
      for (Signature.Magic magic : all.live().orElseThrow().magics()) {
        erase.append("put %d '%s'\n".formatted(magic.offset(), "\\0".repeat(magic.length())));
      }
    }
    assertThat(w.ok(TOOLS + erase + "wipefs -i -t nodos fs")).isEmpty();
  }

  /** Changes single bytes at the start of what was read, and cuts the range short. */
  private static void damage(Disk image) throws IOException {
    Watched disk = new Watched(image);
    probe(disk);
    List<long[]> reads = List.copyOf(disk.reads);
    Random random = new Random(1);
    for (int i = 0; i < 100; i++) {
      long[] read = reads.get(i % 2 == 0 ? 0 : random.nextInt(reads.size()));
      disk.changed = read[0] + 512L * random.nextInt(3) + random.nextInt(160);
      disk.value = (byte) (i % 3 == 0 ? 0 : i % 3 == 1 ? 0xff : random.nextInt());
      disk.reads.clear();
      probe(i % 10 == 0 ? new Slice(disk, 0, Math.min(disk.changed, disk.size())) : disk);
      assertThat(disk.reads.size()).isLessThan(5000);
    }
  }

  private static void probe(Disk disk) throws IOException {
    Signatures found = Signatures.in(disk, 0, disk.size());
    for (Signature each : found.all()) {
      each.seemsIntact();
      each.survivesErasing(Signature.of(each.fileSystem(), 0x10040, 8));
    }
  }

  @Test
  void aShortMagicInNoiseIsNotNamed() throws IOException {
    Random random = new Random(2);
    byte[] noise = new byte[128 << 10];
    String marks =
        "438:53ef 410:7f13 410:6824 418:5a4d 400:482b 0:58465342 0:68737173 0:55424923 0:453dcd28"
            + " 20:4e585342 1000:fc4e2ba9 8000:4a465331 255c:54190100 400:4244";
    for (int round = 0; round < 50; round++) {
      for (String mark : marks.split(" ", -1)) {
        int colon = mark.indexOf(':');
        random.nextBytes(noise);
        ByteBuffer.wrap(noise)
            .put(
                Integer.parseInt(mark, 0, colon, 16),
                HexFormat.of().parseHex(mark.substring(colon + 1)));
        assertThat(Signatures.in(new MemoryDisk(noise), 0, noise.length).all()).isEmpty();
      }
    }
  }

  /** blkid 2.38 garbles such a label. */
  @Test
  void anNtfsLabelMayCrossASector() throws IOException {
    w.ok("truncate -s 8M fs; mkntfs -FQ -L " + "label".repeat(20) + " fs");
    try (Image image = Image.openReadOnly(w.path("fs"), 512)) {
      assertThat(FileSystem.at(image, 0, image.size()).orElseThrow().label())
          .isEqualTo(w.ok("ntfslabel fs"));
    }
  }

  @Test
  void aMissIsCheap() throws IOException {
    Watched disk = new Watched(new MemoryDisk(new byte[4 << 20]));
    assertThat(FileSystem.at(disk, 512, Long.MAX_VALUE)).isEmpty();
    assertThat(disk.reads).hasSizeLessThanOrEqualTo(6);
    assertThat(disk.reads.stream().mapToLong(read -> read[1]).sum()).isLessThan(24 << 10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"md0.90", "md1.0"})
  void theSuperblockAtTheEndOfTheDiskBelongsToOneStart(String version) throws IOException {
    w.ok("truncate -s 4M fs pad; write-superblock " + version + " fs; cat pad fs > disk");
    try (Image image = Image.openReadOnly(w.path("disk"), 512)) {
      for (long start = 0; start < image.size(); start += 64 << 10) {
        assertThat(FileSystem.at(image, start, image.size() - start).isPresent())
            .isEqualTo(start == 4 << 20);
      }
    }
  }
}
