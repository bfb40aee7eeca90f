package mbrfs.fs.fat;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import mbrfs.disk.Image;
import mbrfs.fs.FileInfo;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeFile;
import mbrfs.fs.WritableFile;
import mbrfs.fs.WritableVolume;
import mbrfs.testing.Shell;

/** A volume in {@code fat.img} that mkfs.fat made, with fsck.fat and mtools as its judges. */
final class FatImage implements AutoCloseable {
  static final String FOLDER = "a folder";

  final Shell shell;
  final Image disk;

  /** All but about 300 KiB is marked bad, so that each kind fills up soon. */
  FatImage(Path directory, int bits) throws IOException {
    shell = new Shell(directory);
    int kib = Map.of(12, 360, 16, 2200, 32, 34_000).get(bits);
    shell.ok(
        "seq %d %d > bad; mkfs.fat -C -F %d -s 1 -r 64 -n LABEL -l bad fat.img %d"
            .formatted(bits == 32 ? 850 : 330, kib - 20, bits, kib));
    // mkfs.fat counts bad clusters as free.
    shell.ok("fsck.fat -a fat.img || fsck.fat -n fat.img");
    disk = Image.openWritable(directory.resolve("fat.img"), 512);
  }

  static List<String> path(String path) {
    return path.isEmpty() ? List.of() : List.of(path.split("/"));
  }

  static void put(WritableVolume volume, String name, byte[] bytes) throws IOException {
    volume.createFile(path(name));
    try (WritableFile file = volume.open(path(name))) {
      file.write(0, ByteBuffer.wrap(bytes));
    }
  }

  static byte[] read(VolumeFile file) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate((int) file.info().size());
    file.read(0, bytes);
    assertThat(bytes.hasRemaining()).isFalse();
    return bytes.array();
  }

  /** Without the first and the last line, which it always prints. */
  List<String> complaints() {
    Shell.Result result = shell.run("fsck.fat -n fat.img 2>&1");
    List<String> lines = result.out().lines().filter(line -> !line.isBlank()).toList();
    assertThat(lines.get(0)).startsWith("fsck.fat ");
    assertThat(result.status() == 0 || lines.size() > 2).as(result.out()).isTrue();
    return lines.subList(1, lines.size() - 1);
  }

  /** Each path with a digest of its bytes, as mtools reads them. */
  Map<String, String> byMtools(String image) throws IOException {
    shell.ok("rm -rf out; mkdir out; mcopy -s -i " + image + " :: out");
    return onHost(shell.directory().resolve("out"));
  }

  static Map<String, String> onHost(Path top) throws IOException {
    Map<String, String> files = new TreeMap<>();
    try (Stream<Path> all = Files.walk(top)) {
      for (Path each : all.skip(1).toList()) {
        files.put(
            top.relativize(each).toString(),
            Files.isDirectory(each) ? FOLDER : digest(Files.readAllBytes(each)));
      }
    }
    return files;
  }

  static Map<String, String> in(Volume volume, String folder) throws IOException {
    Map<String, String> files = new TreeMap<>();
    List<String> names = new ArrayList<>();
    volume.list(path(folder), names::add);
    for (String name : names) {
      String full = folder.isEmpty() ? name : folder + "/" + name;
      if (volume.find(path(full)).orElseThrow().kind() == FileInfo.Kind.FOLDER) {
        files.put(full, FOLDER);
        files.putAll(in(volume, full));
      } else {
        try (VolumeFile file = volume.open(path(full))) {
          files.put(full, digest(read(file)));
        }
      }
    }
    return files;
  }

  static String digest(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes);
    return bytes.length + " bytes, CRC " + crc.getValue();
  }

  @Override
  public void close() throws IOException {
    disk.close();
  }
}
