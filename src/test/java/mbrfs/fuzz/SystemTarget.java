package mbrfs.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import mbrfs.disk.Disk;
import mbrfs.fs.WritableFile;
import mbrfs.fs.fat.FatVolume;
import mbrfs.system.Part;
import mbrfs.system.Preflight;
import mbrfs.system.Problem;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Shell;

/** The input is a loader's configuration, and behind its first NUL the file {@code k}. */
public final class SystemTarget {
  private static final List<String> CONFIGS =
      List.of(
          "grub/grub.cfg", "syslinux.cfg", "loader/entries/a.conf", "config.txt", "cmdline.txt");
  private static final byte[] BLANK = blank();

  private SystemTarget() {}

  private static byte[] blank() {
    try {
      Path folder = Files.createTempDirectory("mbrfs-fuzz");
      new Shell(folder).ok("mkfs.fat -C fs 256; mmd -i fs grub loader loader/entries");
      byte[] bytes = Files.readAllBytes(folder.resolve("fs"));
      Files.delete(folder.resolve("fs"));
      Files.delete(folder);
      return bytes;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    int length = Math.min(input.length, 16 << 10);
    int text = 0;
    while (text < length && input[text] != 0) {
      text++;
    }
    MemoryDisk disk = new MemoryDisk(BLANK.clone());
    FatVolume volume = FatVolume.open(disk);
    for (String config : CONFIGS) {
      write(volume, config, Arrays.copyOf(input, text));
    }
    byte[] file = Arrays.copyOfRange(input, Math.min(text + 1, length), length);
    write(volume, "k", file);
    write(volume, "i", file);
    write(volume, "loader/entries/b.conf", "linux k\ninitrd i".getBytes(StandardCharsets.UTF_8));
    Disk blank = new MemoryDisk(new byte[512]);
    List<Part> parts =
        List.of(
            new Part("part1", 1, "a1b2c3d4-01", "", Part.Use.EFI_SYSTEM, disk, false),
            new Part("part2", 2, "a1b2c3d4-02", "", Part.Use.OTHER, blank, false));
    for (Problem problem : Preflight.of(parts, true)) {
      assertThat(problem.cause() + problem.remedy()).doesNotContainPattern("\\p{Cc}");
    }
  }

  private static void write(FatVolume volume, String name, byte[] bytes) throws IOException {
    List<String> path = List.of(name.split("/", -1));
    volume.createFile(path);
    try (WritableFile file = volume.open(path)) {
      file.write(0, ByteBuffer.wrap(bytes));
    }
  }
}
