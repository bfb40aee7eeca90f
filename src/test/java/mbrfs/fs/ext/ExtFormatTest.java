package mbrfs.fs.ext;

import static mbrfs.fs.ext.ExtImage.assertFails;
import static mbrfs.fs.ext.ExtImage.names;
import static mbrfs.fs.ext.ExtImage.path;
import static mbrfs.fs.ext.ExtImage.text;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import mbrfs.disk.Slice;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeException.Problem;
import mbrfs.fs.VolumeFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Parts of the format that a plain tree does not reach, and what is refused by name. */
class ExtFormatTest {
  private ExtImage image;

  @BeforeEach
  void start(@TempDir Path directory) {
    image = new ExtImage(directory);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-t ext2 -b 1024", "-t ext4 -b 1024", "-t ext3 -b 4096"})
  void aFileMayExceedFourGibibytes(String options) throws IOException {
    long far = 5L << 30;
    image.make(options, "echo near > big; echo far | dd of=big bs=1M seek=5120");
    VolumeFile file = image.open().open(path("big"));
    assertThat(file.info().size()).isEqualTo(far + 4);
    assertThat(text(file, 0, 6)).isEqualTo("near\n\0");
    assertThat(text(file, 1L << 32, 5)).isEqualTo("\0".repeat(5));
    assertThat(text(file, far - 2, 100)).isEqualTo("\0\0far\n");
    assertThat(text(file, Long.MAX_VALUE, 100)).isEmpty();
  }

  @Test
  void unwrittenExtentsHideWhatTheirBlocksHold() throws IOException {
    image.make("-t ext4", "touch file").debugfs("fallocate file 0 9; sif file size 10240");
    image.debugfs("zap_block -f file -p 0x55 3");
    assertThat(image.offsetOfText("U".repeat(1024))).isPositive();
    assertThat(text(image.open(), "file")).isEqualTo("\0".repeat(10240));
  }

  @ParameterizedTest
  @CsvSource({
    "0x80000000, 0, 1901-12-13T20:45:52Z",
    "0xffffffff, 4, 1969-12-31T23:59:59.000000001Z",
    "0x80000000, 0x1d6f3455, 2038-01-19T03:14:08.123456789Z",
    "0x7fffffff, 3, 2446-05-10T22:38:55Z"
  })
  void timesReachBothWays(String seconds, String extra, Instant time) throws IOException {
    image.make("-t ext4", "touch file");
    image.debugfs("sif file mtime_lo " + seconds + "; sif file mtime_extra " + extra);
    assertThat(image.open().find(path("file")).orElseThrow().modified()).isEqualTo(time);
  }

  @Test
  void aFastLinkMayHaveAnAttributeBlock() throws IOException {
    image.make("-t ext4 -I 128", "ln -s target link");
    assertThat(image.debugfs("ea_set link user.note text; stat link")).contains("Blockcount: 2");
    assertThat(image.open().linkTarget(path("link"))).isEqualTo("target");
  }

  /** Only the kernel grows a folder into the attribute, so the entry is written here. */
  @Test
  void anInlineFolderGoesOnInItsAttribute() throws IOException {
    image.make("-t ext4 -O inline_data", "mkdir d; echo text > d/first");
    long inode = image.open().find(path("d/first")).orElseThrow().id();
    image.shell.ok("printf '\\x%02x\\0\\0\\0\\x10\\0\\6\\1second\\0\\0' > entry".formatted(inode));
    image.debugfs("ea_set -f entry d system.data; sif d size 76; sif d/first links_count 2");
    image.shell.ok("e2fsck -fn ext.img");
    assertThat(names(image.open(), "d")).containsExactly("first", "second");
    assertThat(text(image.open(), "d/second")).isEqualTo("text\n");
  }

  @Test
  void aDeviceIsAnEmptyFile() throws IOException {
    image.make("-t ext4", "").debugfs("mknod null c 1 3; mknod sda b 8 0; sif sda size 99");
    assertThat(text(image.open(), "null")).isEmpty();
    assertThat(image.open().find(path("sda")).orElseThrow().size()).isZero();
  }

  @Test
  void eachCallTakesItsOwnKind() throws IOException {
    Volume volume = image.make("-t ext4 -O mmp", "mkdir d; touch d/f; ln -s d l").open();
    assertThat(volume.find(path("")).orElseThrow().id()).isEqualTo(2);
    for (String absent : List.of("x", "x/y", "d/f/x", "l/f", "d/..", "d/.", "D")) {
      assertThat(volume.find(path(absent))).as(absent).isEmpty();
    }
    assertFails(Problem.NOT_FOUND, "no such file", () -> volume.open(path("x")));
    assertFails(Problem.IS_FOLDER, "is a folder", () -> volume.open(path("d")));
    assertFails(Problem.INVALID, "is a link", () -> volume.open(path("l")));
    assertFails(Problem.INVALID, "not a link", () -> volume.linkTarget(path("d/f")));
    assertFails(Problem.NOT_FOLDER, "not a folder", () -> names(volume, "l"));
  }

  @Test
  void spaceLeavesOutTheMetadata() throws IOException {
    Volume.Space space = image.make("-t ext4", "").open().space();
    assertThat(image.shell.ok("dumpe2fs -h ext.img | tr -s ' '"))
        .contains("Block size: " + space.blockSize() + "\n")
        .contains("Overhead clusters: " + (16384 - space.blocks()) + "\n")
        .contains("Free blocks: " + space.freeBlocks() + "\n");
  }

  @Test
  void aVolumeThatNeedsReplayIsReadAsItStands() throws IOException {
    assertThat(ExtVolume.needsReplay(image.make("-t ext4", "echo text > f"))).isFalse();
    image.debugfs("feature needs_recovery");
    assertThat(ExtVolume.needsReplay(image)).isTrue();
    assertThat(text(image.open(), "f")).isEqualTo("text\n");
    assertThat(ExtVolume.needsReplay(new Slice(image, 0, 1500))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"compression", "journal_dev", "dirdata", "FEATURE_I5", "FEATURE_I31"})
  void anUnknownFeatureIsRefusedByName(String feature) throws IOException {
    image.make("-t ext4", "").debugfs("feature " + feature);
    assertFails(Problem.UNSUPPORTED, "uses " + feature + ",", image::open);
    assertThat(ExtVolume.needsReplay(image)).isFalse();
  }

  @Test
  void unknownCompatibleFeaturesDoNotMatter() throws IOException {
    image.make("-t ext4", "echo text > f").debugfs("feature FEATURE_C30 FEATURE_R30");
    assertThat(text(image.open(), "f")).isEqualTo("text\n");
  }

  @Test
  void ciphertextIsNeverShown() throws IOException {
    image.make("-t ext4 -O encrypt", "mkdir d; echo text | tee f d/f plain; ln -s f l");
    image.debugfs("sif f flags 0x80800; sif d flags 0x80800; sif l flags 0x800");
    Volume volume = image.open();
    assertThat(text(volume, "plain")).isEqualTo("text\n");
    assertThat(volume.find(path("d"))).isPresent();
    assertFails(Problem.UNSUPPORTED, "encrypt", () -> volume.open(path("f")));
    assertFails(Problem.UNSUPPORTED, "encrypt", () -> volume.linkTarget(path("l")));
    assertFails(Problem.UNSUPPORTED, "encrypt", () -> names(volume, "d"));
    assertFails(Problem.UNSUPPORTED, "encrypt", () -> volume.find(path("d/f")));
  }
}
