package mbrfs.mounted;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * In the manner of fsx: the same calls go to a file of the mount and to a regular file. The one
 * difference is that when the last descriptor that took part in a truncation is closed, the bytes
 * beyond the end are back.
 */
class RandomWritesIT {
  @RegisterExtension final Workspace w = new Workspace();

  private final Random random = new Random(1);
  private final List<Pair> open = new ArrayList<>();
  private Path tested;
  private Path model;
  private int length;

  /** The latest value of each byte, which is what comes back beyond the end. */
  private byte[] latest;

  /** Only RandomAccessFile can grow a file, and only FileChannel can open with O_TRUNC. */
  private record Descriptor(FileChannel channel, RandomAccessFile file) {
    static Descriptor open(Path path, boolean truncating) throws IOException {
      if (truncating) {
        return new Descriptor(FileChannel.open(path, READ, WRITE, TRUNCATE_EXISTING), null);
      }
      RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");
      return new Descriptor(file.getChannel(), file);
    }

    ByteBuffer read(int offset, int count) throws IOException {
      ByteBuffer bytes = ByteBuffer.allocate(count);
      channel.read(bytes, offset);
      return bytes.flip();
    }
  }

  private final class Pair implements Closeable {
    final Descriptor ours;
    final Descriptor regular;
    boolean takesPart;

    Pair(boolean truncating) throws IOException {
      ours = Descriptor.open(tested, truncating);
      regular = Descriptor.open(model, truncating);
      takesPart = truncating || isTruncated();
    }

    @Override
    public void close() throws IOException {
      ours.channel.close();
      regular.channel.close();
    }
  }

  /**
   * Descriptors of mbr.bin see each other's writes only after a close, so it gets one at a time.
   */
  @ParameterizedTest
  @CsvSource({
    "part1, 1048576, 307200, 4, ''",
    "part1, 1048576, 307200, 4, -o mmap",
    "mbr.bin, 0, 512, 1, ''"
  })
  @Timeout(120)
  void descriptorsAgreeWithThoseOfARegularFile(
      String name, int base, int size, int descriptors, String options) throws IOException {
    w.mount("primary", options);
    w.ok("echo 600 > mnt/part1.sectors");
    tested = w.path("mnt/" + name);
    model = w.path("model");
    length = size;
    latest = randomBytes(size);
    Files.write(tested, latest);
    Files.write(model, latest);
    byte[] image = Files.readAllBytes(w.path("disk.img"));
    try {
      for (int step = 0; step < 4000; step++) {
        if (open.isEmpty() || (open.size() < descriptors && random.nextInt(12) == 0)) {
          open.add(new Pair(random.nextInt(3) == 0));
        }
        act(open.get(random.nextInt(open.size())));
        for (Pair pair : open) {
          compare(pair, step);
        }
      }
    } finally {
      while (!open.isEmpty()) {
        close(open.get(0));
      }
    }
    System.arraycopy(latest, 0, image, base, size);
    assertThat(Arrays.mismatch(Files.readAllBytes(w.path("disk.img")), image)).isEqualTo(-1);
  }

  private void act(Pair pair) throws IOException {
    int choice = random.nextInt(10);
    int offset = random.nextInt(length);
    if (choice == 0) {
      close(pair);
    } else if (choice <= 2 && pair.ours.file != null) {
      int size = random.nextInt(4) == 0 ? 0 : offset;
      pair.ours.file.setLength(size);
      pair.regular.file.setLength(size);
      pair.takesPart = true;
    } else {
      int most = Math.min(length - offset, random.nextBoolean() ? 20 : length / 4);
      byte[] data = randomBytes(1 + random.nextInt(most));
      assertThat(pair.ours.channel.write(ByteBuffer.wrap(data), offset))
          .isEqualTo(pair.regular.channel.write(ByteBuffer.wrap(data), offset));
      pair.takesPart = isTruncated();
    }
    byte[] now = Files.readAllBytes(model);
    System.arraycopy(now, 0, latest, 0, now.length);
  }

  private void close(Pair pair) throws IOException {
    open.remove(pair);
    pair.close();
    if (pair.takesPart && !isTruncated()) {
      Files.write(model, latest);
    }
  }

  private boolean isTruncated() {
    return open.stream().anyMatch(pair -> pair.takesPart);
  }

  private void compare(Pair pair, int step) throws IOException {
    int offset = random.nextInt(length);
    int count = 1 + random.nextInt(length / 2);
    assertThat(pair.ours.channel.size()).as("step %d", step).isEqualTo(Files.size(model));
    assertThat(pair.ours.read(offset, count))
        .as("step %d", step)
        .isEqualTo(pair.regular.read(offset, count));
  }

  private byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }
}
