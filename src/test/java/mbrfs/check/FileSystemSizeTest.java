package mbrfs.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mbrfs.disk.Image;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileSystemSizeTest {
  @RegisterExtension final Workspace w = new Workspace();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mkfs.fat -C fs 8192",
        "mkfs.fat -F 32 -C fs 65536",
        "mkfs.ext2 -b 1024 fs 8M",
        "mkfs.ext4 -b 4096 -O 64bit fs 16M",
        "truncate -s 8M fs; mkfs.exfat fs",
        "truncate -s 8M fs; mkntfs -FQ fs",
        "truncate -s 8M fs; mkswap fs",
        "truncate -s 300M fs; mkfs.xfs fs",
        "truncate -s 128M fs; mkfs.btrfs fs",
        "truncate -s 64M fs; mkfs.f2fs fs",
        "truncate -s 8M fs; mkswap -p 16384 fs",
        "truncate -s 8M fs; mkfs.minix -1 fs",
        "truncate -s 8M fs; mkfs.minix -3 fs",
        "truncate -s 16M fs; mkfs.jfs -q fs",
        "truncate -s 40M fs; mkreiserfs -qff fs",
        "truncate -s 40M fs; HOME=$PWD hformat fs",
        "truncate -s 128M fs; mkapfs fs",
        "truncate -s 8M fs; write-superblock lvm fs",
        "truncate -s 8M fs; write-superblock md1.2 fs",
        "makefs -t ffs -s 8m fs files",
        "makefs -t ffs -o version=2 -s 8m fs files",
        "mkfs.cramfs files fs",
        "mksquashfs files fs",
        "mkfs.erofs fs files"
      })
  void aFileSystemFitsWhatItWasMadeInAndNoLess(String make) throws IOException {
    w.ok("mkdir files; seq 200000 > files/numbers; " + make);
    long sectors = Long.parseLong(w.ok("stat -c %s fs")) / 512;
    for (String label : List.of("dos", "gpt")) {
      assertThat(codes(label, sectors)).doesNotContain("fs-too-large");
      // Some pad their image, by up to 64 KiB.
      assertThat(codes(label, sectors - 129)).contains("fs-too-large");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"-b 512", "-b 4096", "-m dvdram", "-m cdrw"})
  void udfNeedsAtLeastItsPartition(String options) throws IOException {
    String made = w.ok("truncate -s 16M fs; mkudffs " + options + " fs");
    Matcher space =
        Pattern.compile("(?s)blocksize=(\\d+).*start=(\\d+), blocks=(\\d+), type=PSPACE")
            .matcher(made);
    assertThat(space.find()).as(made).isTrue();
    long blocks = Long.parseLong(space.group(2)) + Long.parseLong(space.group(3));
    assertThat(codes("dos", 32768)).doesNotContain("fs-too-large");
    assertThat(codes("dos", blocks * Long.parseLong(space.group(1)) / 512 - 1))
        .contains("fs-too-large");
  }

  @Test
  void aWriteOnceUdfNeedsOnlyWhatIsWritten() throws IOException {
    w.ok("mkudffs -m dvdr --new-file fs 100000; truncate -s 1M fs; udfinfo fs");
    assertThat(codes("dos", 2048)).doesNotContain("fs-too-large");
  }

  private List<String> codes(String label, long sectors) throws IOException {
    w.ok(
        """
        rm -f disk.img; truncate -s 1G disk.img; echo 2048,%d | sfdisk -q --no-tell-kernel -X %s disk.img
        dd if=fs of=disk.img bs=1M seek=1 count=2 conv=notrunc
        """
            .formatted(sectors, label));
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      return Findings.of(image).all().stream().map(Finding::code).toList();
    }
  }
}
