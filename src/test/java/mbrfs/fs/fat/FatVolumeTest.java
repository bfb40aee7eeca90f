package mbrfs.fs.fat;

import static mbrfs.fs.fat.FatImage.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.fs.WritableFile;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Shell;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FatVolumeTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "kernel.bin|KERNEL  BIN",
        "Kernel.Bin|KERNEL  BIN",
        "KERNEL.bin|KERNEL  BIN",
        "stage2|'STAGE2     '",
        "initrd.img-6.1|'INITRD~11  '",
        ".profile|'PROFIL~1   '",
        "a b.c+d|AB~1    C_D",
        "é.txt|_~1     TXT"
      })
  void aNameThatFitsIsItsOwnShortName(String name, String stored) throws IOException {
    try (FatImage image = new FatImage(directory, 12)) {
      FatVolume.open(image.disk).createFile(path(name));
      assertThat(Bytes.of(image.disk.read(0, 8192)).contains(stored + ' ')).isTrue();
      assertThat(image.byMtools("fat.img")).containsOnlyKeys(name);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a:b", "why?", "a\\b", "dot.", "blank ", "tab\t", "\ufffd"})
  void aNameThatOthersWouldChangeIsRefused(String name) throws IOException {
    try (FatImage image = new FatImage(directory, 12)) {
      Overlay disk = new Overlay(image.disk);
      assertThatThrownBy(() -> FatVolume.open(disk).createFolder(path(name)))
          .hasMessageEndingWith("choose another name");
      assertThat(disk.bytesHeld()).isZero();
    }
  }

  @Test
  void aFullRootStillLetsAFileBeRenamedInItsSlot() throws IOException {
    try (FatImage image = new FatImage(directory, 12)) {
      FatVolume volume = FatVolume.open(image.disk);
      for (int number = 1; number < 64; number++) {
        volume.createFile(path("f" + number));
      }
      assertThatThrownBy(() -> volume.createFolder(path("more")))
          .hasMessageContaining("64 entries");
      assertThatThrownBy(() -> volume.rename(path("f1"), path("A long name")))
          .hasMessageContaining("64 entries");
      volume.rename(path("f1"), path("other"));
      assertThat(image.byMtools("fat.img")).hasSize(63).containsKey("other");
      assertThat(image.complaints()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 16, 32})
  void anotherProgramsChangeIsNeverWrittenOver(int bits) throws IOException {
    try (FatImage image = new FatImage(directory, bits)) {
      FatVolume volume = FatVolume.open(image.disk);
      volume.createFolder(path("d"));
      FatImage.put(volume, "d/ours", new byte[700]);
      WritableFile replaced = volume.open(path("d/ours"));
      image.shell.ok("seq 500 > theirs; mcopy -i fat.img theirs ::d; mdel -i fat.img ::d/ours");

      assertThatThrownBy(() -> volume.createFile(path("d/THEIRS"))).hasMessageContaining("exists");
      assertThatThrownBy(() -> replaced.truncate(5)).hasMessageContaining("another program");
      FatImage.put(volume, "d/next", new byte[5000]);
      assertThat(image.byMtools("fat.img"))
          .containsOnlyKeys("d", "d/theirs", "d/next")
          .containsEntry(
              "d/theirs", FatImage.digest(Files.readAllBytes(directory.resolve("theirs"))));
      assertThat(image.complaints()).isEmpty();
    }
  }

  @Test
  void theCountOfFreeClustersFollowsAnotherProgram() throws IOException {
    try (FatImage image = new FatImage(directory, 32)) {
      FatVolume volume = FatVolume.open(image.disk);
      volume.createFolder(path("theirs"));
      image.shell.ok("seq 500 | mcopy -i fat.img - ::theirs/file");
      FatImage.put(volume, "ours", new byte[700]);
      assertThat(image.complaints()).isEmpty();
    }
  }

  @Test
  void tenTimesTheFilesTakeAboutTenTimesTheBytesRead() throws IOException {
    assertThat(bytesReadFor(5000)).isLessThan(13 * bytesReadFor(500));
  }

  private long bytesReadFor(int files) throws IOException {
    new Shell(directory).ok("mkfs.fat -C -F 32 -s 1 " + files + ".img 34000");
    long[] bytesRead = {0};
    MemoryDisk memory = new MemoryDisk(Files.readAllBytes(directory.resolve(files + ".img")));
    FatVolume volume =
        FatVolume.open(
            new Disk() {
              @Override
              public long size() {
                return memory.size();
              }

              @Override
              public int sectorSize() {
                return memory.sectorSize();
              }

              @Override
              public void read(long offset, ByteBuffer into) throws IOException {
                bytesRead[0] += into.remaining();
                memory.read(offset, into);
              }

              @Override
              public void write(long offset, ByteBuffer from) throws IOException {
                memory.write(offset, from);
              }
            });
    volume.createFolder(path("d"));
    for (int number = 0; number < files; number++) {
      FatImage.put(volume, "d/one of many files " + number, new byte[10]);
    }
    assertThat(FatImage.in(volume, "d")).hasSize(files);
    Files.write(directory.resolve("filled.img"), memory.bytes());
    new Shell(directory).ok("fsck.fat -n filled.img");
    return bytesRead[0];
  }
}
