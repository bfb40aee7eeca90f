package mbrfs.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import mbrfs.container.Images.Use;
import mbrfs.disk.ImageException;
import mbrfs.disk.OpenImage;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompressedTest {
  @RegisterExtension final Workspace w = new Workspace();
  final Opening opening = new Opening(w);

  /** Text, a hole, text, and a hole to an odd end. Its halves are a and b. */
  @BeforeEach
  void makeDisk() {
    w.ok(
        """
        seq 30000 > a; truncate -s 1000001 a; seq 7 40000 > b; truncate -s 1000002 b
        cat a b > disk.img; seq 500 > README
        """);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "xz -1 < disk.img > x",
        "xz -1 --block-size=100001 < disk.img > x",
        "{ xz -1 < a; head -c 8 /dev/zero; xz < /dev/null; xz -1 < b; } > x",
        "gzip -c disk.img > x",
        "{ gzip -c a; gzip < /dev/null; gzip < b; head -c 99 /dev/zero; } > x",
        "cat disk.img | zstd --long=28 > x",
        "{ zstd < a; zstd < b; } > x",
        "pzstd -q disk.img -o x",
        "zip -fz x.zip disk.img; mv x.zip x",
        "zip -0 x.zip README disk.img; mv x.zip x",
        "cat disk.img | zip | cat > x",
        "printf '%510sU\\252' '' > mbr.bin; zip x.zip mbr.bin disk.img; mv x.zip x",
        "n=$(printf 'd\\351.img'); cp disk.img $n; zip x.zip $n; mv x.zip x",
        "mkdir -p d/e; cp disk.img d; cp a d/u-boot.bin; cp a d/._disk.img; cp README d/SHA256SUMS;"
            + " zip -r x.zip README d; mv x.zip x",
        "truncate -s 2M disk.img;"
            + " qemu-img convert -O vpc -o subformat=fixed,force_size=on disk.img v; xz -1 < v > x"
      })
  void theDiskIsWhatWasPacked(String packing) throws IOException {
    w.ok(packing);
    opening.assertHolds("x", "disk.img");
  }

  @ParameterizedTest
  @ValueSource(strings = {"xz -1", "gzip", "zstd", "zip -q - -", "zip -q0 - -"})
  void damageIsAnError(String packer) throws IOException {
    w.ok(packer + " < disk.img > x");
    byte[] whole = Files.readAllBytes(w.path("x"));
    for (int length : new int[] {9, whole.length / 2, whole.length - 3}) {
      Files.write(w.path("x"), Arrays.copyOf(whole, length));
      assertThat(opening.refusal("x")).contains("is damaged");
    }
    whole[whole.length / 2] ^= 1;
    Files.write(w.path("x"), whole);
    assertThat(opening.refusal("x")).contains("is damaged");
  }

  @Test
  void aBrokenSecondMemberIsNotTheEnd() {
    w.ok("gzip b; gzip a; { cat a.gz; head -c 5 b.gz; } > x; { cat a.gz; tail -c +2 b.gz; } > y");
    assertThat(opening.refusal("x")).contains("ends too soon");
    assertThat(opening.refusal("y")).contains("other bytes behind");
  }

  @Test
  void aBlockWithAWrongChecksumGivesNothingAndHarmsNoOther() throws IOException {
    w.ok("truncate -s 2M disk.img; xz -1 --block-size=512K < disk.img > x");
    int third = Integer.parseInt(w.ok("xz -l -v --robot x | awk '/^block/ && $4 == 3 {print $5}'"));
    byte[] bytes = Files.readAllBytes(w.path("x"));
    bytes[third - 1] ^= 1;
    Files.write(w.path("x"), bytes);
    byte[] raw = Files.readAllBytes(w.path("disk.img"));
    try (OpenImage image = opening.open("x", Use.READ)) {
      for (int round = 0; round < 2; round++) {
        assertThatThrownBy(() -> image.read(512 << 10, 1)).hasMessageContaining("is damaged");
      }
      assertThat(image.read(1 << 20, 99))
          .isEqualTo(Arrays.copyOfRange(raw, 1 << 20, (1 << 20) + 99));
    }
  }

  @Test
  void largeBlocksAndThoseWantedAgainAreUnpackedOnce() throws IOException {
    w.ok(
        """
        head -c 60M < <(yes "$(seq 999)") > disk.img
        xz -0 --block-list=15M,15M,30M < disk.img > x; xz -0 -T1 < disk.img > single
        """);
    byte[] raw = Files.readAllBytes(w.path("disk.img"));
    try (OpenImage image = opening.open("x", Use.READ)) {
      image.read(20 << 20, 1);
      assertThat(opening.unpackings).isEmpty();
      for (int round = 0; round < 3; round++) {
        assertThat(Arrays.mismatch(image.read(0, raw.length), raw)).isEqualTo(-1);
      }
      assertThat(opening.unpackings).hasSizeBetween(2, 3);
    }
    opening.assertHolds("single", "disk.img");
    assertThat(opening.unpackings).last().isEqualTo("unpacking single");
  }

  @Test
  void aFileThatIsWrittenMeanwhileIsNotReadByItsOldIndex() throws IOException {
    w.ok("zip -0 x.zip disk.img; zip -0 y.zip README disk.img");
    try (OpenImage image = opening.open("x.zip", Use.READ)) {
      w.ok("cp y.zip x.zip");
      assertThatThrownBy(() -> image.read(0, 512)).hasMessageContaining("written meanwhile");
    }
  }

  @Test
  void aZipFileMustHoldOneImage() {
    w.ok("cp a two.img; zip several.zip README disk.img two.img; zip none.zip README");
    w.ok("zip -P word locked.zip disk.img");
    assertThat(opening.refusal("several.zip")).contains("several images (disk.img, two.img)");
    w.ok("cp disk.img root.ext4; zip parts.zip root.ext4 two.img");
    assertThat(opening.refusal("parts.zip")).contains("several images (root.ext4, two.img)");
    assertThat(opening.refusal("none.zip")).contains("no disk image");
    assertThat(opening.refusal("locked.zip")).contains("encrypted");
  }

  @ParameterizedTest
  @ValueSource(strings = {"xz -1 <", "gzip <", "zstd <", "zip -q - README"})
  void writingIsRefusedWithACommandThatUnpacks(String packer) throws IOException {
    w.ok(packer + " disk.img > x");
    ImageException refusal = opening.refusalToWrite("x");
    assertThat(refusal.reason()).isEqualTo(ImageException.Reason.NOT_WRITABLE);
    assertThat(opening.unpackings).isEmpty();
    opening.follow(refusal.getMessage());
    w.ok("cmp disk.img raw.img");
    try (OpenImage image = opening.open("x", Use.READ)) {
      assertThatThrownBy(image::requireChangeable).hasMessageContaining("unpack it");
    }
  }
}
