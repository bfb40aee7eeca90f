package mbrfs.fs.ext;

import static mbrfs.fs.ext.ExtImage.assertFails;
import static mbrfs.fs.ext.ExtImage.names;
import static mbrfs.fs.ext.ExtImage.path;
import static mbrfs.fs.ext.ExtImage.text;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeException.Problem;
import mbrfs.fs.VolumeFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What others do to the disk is seen after a refresh, and what that costs in reads. */
class ExtRefreshTest {
  private ExtImage image;

  @BeforeEach
  void start(@TempDir Path directory) {
    image = new ExtImage(directory);
  }

  @Test
  void namesComeAndGo() throws IOException {
    Volume volume = image.make("-t ext4", "mkdir d; echo old > old").open();
    assertThat(volume.find(path("old"))).isPresent();
    assertThat(volume.find(path("new"))).isEmpty();
    image.debugfs("ln old new; unlink old; ln d e; unlink d; feature needs_recovery large_dir");
    assertThat(volume.refresh(false)).isTrue();
    assertThat(volume.find(path("old"))).isEmpty();
    assertThat(text(volume, "new")).isEqualTo("old\n");
    assertThat(names(volume, "e")).isEmpty();
  }

  @Test
  void aRepairIsSeen() throws IOException {
    image.make("-t ext4", "mkdir d").debugfs("ln d e");
    Volume volume = image.open();
    assertFails(Problem.DAMAGED, "second way", () -> volume.find(path("e")));
    image.debugfs("unlink d");
    volume.refresh(false);
    assertThat(volume.find(path("e"))).isPresent();
  }

  @Test
  void anOpenFileFollowsItsInode() throws IOException {
    image.make("-t ext4", "echo longer > f").debugfs("sif f generation 7");
    Volume volume = image.open();
    VolumeFile file = volume.open(path("f"));
    image.debugfs("sif f size 4; ln f g; unlink f");
    volume.refresh(false);
    assertThat(text(file, 0, 100)).isEqualTo("long");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rm f",
        "rm f; write tree/f g",
        "rm f; mkdir f",
        "sif f generation 9",
        "sif f crtime 20000101"
      })
  void anOpenFileGoesStale(String edit) throws IOException {
    Volume volume = image.make("-t ext4", "echo text > f").open();
    VolumeFile file = volume.open(path("f"));
    image.debugfs(edit);
    volume.refresh(false);
    assertFails(Problem.STALE, "open it again", () -> text(file, 0, 1));
    assertFails(Problem.STALE, "open it again", file::info);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mke2fs -q -F -t ext4 ext.img",
        "resize2fs ext.img 20M",
        "debugfs -w -R 'feature dirdata' ext.img",
        "dd if=/dev/zero of=ext.img bs=4096 count=1 conv=notrunc",
        "truncate -s 0 ext.img"
      })
  void anotherVolumeEndsThisOne(String script) throws IOException {
    Volume volume = image.make("-t ext4", "touch f").open();
    VolumeFile file = volume.open(path("f"));
    image.shell.ok(script);
    assertThat(volume.refresh(false)).isFalse();
    assertFails(Problem.STALE, "open it again", file::info);
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 3000})
  void aLookUpCostsAFewReadsInAFolderOfAnySize(int files) throws IOException {
    Volume volume =
        image.make("-t ext4", "mkdir d; seq -f d/%%040g %d | xargs touch".formatted(files)).open();
    List<String> names = names(volume, "d");
    assertThat(names).hasSize(files);
    for (String name : names) {
      volume.refresh(true);
      image.reads = 0;
      assertThat(volume.find(List.of("d", name))).isPresent();
      assertThat(image.reads).isLessThan(10);
    }
    volume.find(path("d/absent"));
    image.reads = 0;
    assertThat(volume.find(path("d/missing"))).isEmpty();
    assertThat(image.reads).isZero();
  }

  /** The block map has a table in the middle of the data. */
  @ParameterizedTest
  @CsvSource({"ext4, 1", "ext2, 3"})
  void aRunOfBlocksIsOneRead(String type, int reads) throws IOException {
    image.make("-b 4096 -t " + type, "seq 150000 > f");
    VolumeFile file = image.open().open(path("f"));
    image.reads = 0;
    assertThat(text(file, 0, 1 << 20)).endsWith("\n150000\n");
    assertThat(image.reads).isEqualTo(reads);
  }
}
