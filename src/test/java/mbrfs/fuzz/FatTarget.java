package mbrfs.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mbrfs.codec.Names;
import mbrfs.disk.Overlay;
import mbrfs.fs.FileInfo;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeFile;
import mbrfs.fs.fat.FatVolume;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Shell;

/**
 * The input is patches of four bytes: where among the bytes that a walk reads, and what. Whatever
 * they make of a volume, it can be walked, and changes either are refused or leave it sound.
 */
public final class FatTarget {
  private record Base(MemoryDisk disk, int[] structure) {}

  private interface Attempt {
    void run() throws IOException;
  }

  private static final List<Base> BASES = List.of(base(12, 200), base(16, 2200), base(32, 34_000));

  private FatTarget() {}

  private static Base base(int bits, int kib) {
    try {
      Path directory = Files.createTempDirectory("mbrfs-fuzz");
      Shell shell = new Shell(directory);
      shell.ok(
          """
          mkdir -p dir/sub/deep; seq 500 > file; : > empty
          for n in 1 2 3 4 5 6 7; do echo $n > "dir/A long name $n"; done
          mkfs.fat -C -F %d -s 1 -r 32 fat.img %d; mcopy -s -i fat.img file empty dir ::
          """
              .formatted(bits, kib));
      byte[] bytes = Files.readAllBytes(directory.resolve("fat.img"));
      shell.ok("rm -r \"$PWD\"");
      // All in use, and its neighbours, but for the boot code and the files' digits.
      int[] structure =
          IntStream.range(1, Math.min(bytes.length, 1 << 20))
              .filter(at -> at < 64 || (at >= 512 && (bytes[at] != 0 || bytes[at - 1] != 0)))
              .filter(at -> !"0123456789\n".contains(Character.toString(bytes[at] & 0xff)))
              .toArray();
      return new Base(new MemoryDisk(bytes), structure);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    Base base = BASES.get(input.length % BASES.size());
    Overlay disk = new Overlay(base.disk);
    ByteBuffer patches = ByteBuffer.wrap(input);
    while (patches.remaining() >= Integer.BYTES) {
      int patch = patches.getInt();
      disk.write(base.structure[(patch >>> 8) % base.structure.length], new byte[] {(byte) patch});
    }
    succeeds(() -> exercise(disk));
  }

  private static void exercise(Overlay damaged) throws IOException {
    Overlay disk = new Overlay(damaged);
    FatVolume volume = FatVolume.open(disk);
    volume.space();
    boolean readable = walk(volume, List.of());
    boolean sound = succeeds(volume::requireSound);
    assertThat(readable || !sound).as("a volume that may be written can be read").isTrue();
    succeeds(() -> volume.createFolder(List.of("dir", "A new folder")));
    succeeds(() -> volume.rename(List.of("dir", "sub"), List.of("moved")));
    succeeds(() -> volume.open(List.of("file")).write(4000, ByteBuffer.allocate(900)));
    succeeds(() -> volume.rename(List.of("file"), List.of("dir", "A long name 3")));
    succeeds(() -> volume.remove(List.of("dir", "A long name 5")));
    if (sound) {
      assertThat(succeeds(() -> FatVolume.open(disk).requireSound())).isTrue();
    } else {
      assertThat(disk.bytesHeld()).isZero();
    }
  }

  private static boolean walk(Volume volume, List<String> path) throws IOException {
    List<String> names = new ArrayList<>();
    boolean whole =
        succeeds(
            () -> {
              FileInfo info = volume.find(path).orElseThrow();
              if (info.kind() == FileInfo.Kind.FOLDER) {
                volume.list(path, names::add);
              } else {
                try (VolumeFile file = volume.open(path)) {
                  file.read(0, ByteBuffer.allocate(4096));
                  file.read(Math.max(0, info.size() - 100), ByteBuffer.allocate(200));
                }
              }
            });
    for (String name : names) {
      assertThat(Names.isOneStep(name)).as(name).isTrue();
      whole &= walk(volume, Stream.concat(path.stream(), Stream.of(name)).toList());
    }
    return whole;
  }

  private static boolean succeeds(Attempt attempt) throws IOException {
    try {
      attempt.run();
      return true;
    } catch (VolumeException e) {
      assertThat(e.getMessage()).contains("; ").doesNotMatch("(?s).*\\p{Cc}.*");
      return false;
    }
  }
}
