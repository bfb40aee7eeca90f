package mbrfs.fs.ext;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import mbrfs.disk.Disk;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;
import mbrfs.fs.VolumeFile;
import mbrfs.testing.Shell;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** An image file that e2fsprogs builds and changes, and a disk on it that counts its reads. */
final class ExtImage implements Disk {
  final Shell shell;
  int reads;

  private final Path file;

  ExtImage(Path directory) {
    shell = new Shell(directory);
    file = directory.resolve("ext.img");
  }

  /** Runs the script in a new folder, and makes a volume of that. */
  ExtImage make(String options, String script) {
    shell.ok("rm -rf tree; mkdir tree; cd tree\n" + script);
    return format(options + " -d tree", "16M");
  }

  ExtImage format(String options, String size) {
    shell.ok("rm -f ext.img; mke2fs -q -F " + options + " ext.img " + size);
    return this;
  }

  /** Runs commands that semicolons part. debugfs succeeds regardless, but for what it prints. */
  String debugfs(String commands) {
    Shell.Result result =
        shell.run("debugfs -w -f - ext.img <<'END'\n" + commands.replace("; ", "\n") + "\nEND");
    assertThat(result.err()).as(commands).startsWith("debugfs ").hasLineCount(1);
    return result.out();
  }

  /** Where a block of a file lies, on a volume with blocks of 1 KiB. */
  long offsetOf(String path, int block) {
    return 1024 * Long.parseLong(shell.ok("debugfs -R 'bmap " + path + " " + block + "' ext.img"));
  }

  long offsetOfText(String text) throws IOException {
    int offset = new String(Files.readAllBytes(file), ISO_8859_1).indexOf(text);
    assertThat(offset).as(text).isNotNegative();
    return offset;
  }

  void flip(long offset) throws IOException {
    write(offset, new byte[] {(byte) (read(offset, 1)[0] ^ 1)});
  }

  Volume open() throws IOException {
    return ExtVolume.open(this);
  }

  static List<String> path(String text) {
    return text.isEmpty() ? List.of() : List.of(text.split("/"));
  }

  static List<String> names(Volume volume, String folder) throws IOException {
    List<String> names = new ArrayList<>();
    volume.list(path(folder), names::add);
    return names;
  }

  /** Reads into the middle of a direct buffer that is not clean. */
  static String text(VolumeFile file, long offset, int length) throws IOException {
    byte[] dirt = new byte[length + 3];
    Arrays.fill(dirt, (byte) '#');
    ByteBuffer buffer = ByteBuffer.allocateDirect(dirt.length).put(dirt).position(3);
    file.read(offset, buffer);
    return ISO_8859_1.decode(buffer.flip().position(3)).toString();
  }

  static String text(Volume volume, String path) throws IOException {
    return text(volume.open(path(path)), 0, 1 << 20);
  }

  static void assertFails(Problem problem, String words, ThrowingCallable call) {
    assertThatThrownBy(call)
        .hasMessageContaining(words)
        .hasMessageContaining("; ")
        .isInstanceOfSatisfying(
            VolumeException.class, e -> assertThat(e.problem()).isEqualTo(problem));
  }

  @Override
  public long size() throws IOException {
    return Files.size(file);
  }

  @Override
  public int sectorSize() {
    return 512;
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    reads++;
    try (FileChannel channel = FileChannel.open(file).position(offset)) {
      while (into.hasRemaining()) {
        channel.read(into);
      }
    }
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.write(from, offset);
    }
  }
}
