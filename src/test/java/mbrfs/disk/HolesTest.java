package mbrfs.disk;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HolesTest {
  /** A multiple of the block of any file system that the tests may run on. */
  private static final int BLOCK = 1 << 16;

  private final Random random = new Random(1);

  @Test
  void anOverlayKnowsExactlyWhichBytesHoldData(@TempDir Path directory) throws IOException {
    Path path = directory.resolve("disk.img");
    BitSet below = new BitSet();
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.setLength(16 * BLOCK);
      for (int block : new int[] {1, 2, 7, 15}) {
        file.seek((long) block * BLOCK);
        file.write(ones(BLOCK));
        below.set(block * BLOCK, (block + 1) * BLOCK);
      }
    }
    try (Image image = Image.openReadOnly(path, 512);
        OverlayImage overlay = new OverlayImage(image, false)) {
      for (int round = 0; round < 60; round++) {
        overlay.discard();
        BitSet data = (BitSet) below.clone();
        for (int step = 0; step < 20; step++) {
          change(overlay, data);
          int to = 1 + random.nextInt((int) overlay.size());
          int from = random.nextInt(to);
          int next = data.nextSetBit(from);
          assertThat(overlay.nextData(from, to)).isEqualTo(next < 0 ? to : Math.min(to, next));
          assertThat(overlay.nextHole(from, to)).isEqualTo(Math.min(to, data.nextClearBit(from)));
          assertThat(DataCount.of(overlay, from, to)).isEqualTo(data.get(from, to).cardinality());
        }
      }
    }
  }

  private void change(OverlayImage overlay, BitSet data) throws IOException {
    int size = (int) overlay.size();
    int at = random.nextInt(size / 4096) * 4096;
    int length = Math.min(size - at, random.nextBoolean() ? BLOCK : random.nextInt(BLOCK));
    switch (random.nextInt(9)) {
      case 0 -> {
        overlay.resize((8L + random.nextInt(16)) * BLOCK);
        data.clear((int) overlay.size(), Integer.MAX_VALUE);
      }
      case 1, 2, 3 -> {
        overlay.zero(at, length);
        data.clear(at, at + length);
      }
      default -> {
        overlay.write(at, ones(length));
        data.set(at, at + length);
      }
    }
  }

  @Test
  void aHoleIsFoundWhereALongRunWas(@TempDir Path directory) throws IOException {
    int size = 400 * BLOCK;
    Path path = Files.write(directory.resolve("disk.img"), ones(size));
    Files.setLastModifiedTime(path, FileTime.fromMillis(1000));
    try (Image writer = Image.openWritable(path, 512);
        Image reader = Image.openReadOnly(path, 512)) {
      List<Image> both = List.of(writer, reader);
      for (Image image : both) {
        assertThat(DataCount.of(image, 0, size)).isEqualTo(size);
      }
      writer.zero(BLOCK, BLOCK);
      for (Image image : both) {
        assertThat(image.nextHole(0, size)).isEqualTo(BLOCK);
      }
    }
  }

  private static byte[] ones(int length) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) 1);
    return bytes;
  }

  @Test
  void manyRunsAreCountedInFewStepsAndNeverTooLow() throws IOException {
    for (int runs : new int[] {0, 1, 256, 257, 384, 385, 5000, 1_000_000}) {
      Stripes disk = new Stripes(runs);
      long size = 100L * Stripes.PERIOD * Math.max(1, runs);
      assertThat(DataCount.of(disk, 0, size)).as("%d runs", runs).isBetween((long) runs, size / 40);
      assertThat(disk.questions).isLessThan(700);
    }
  }

  /** Begins with runs of one byte, and is empty behind them. */
  private static final class Stripes implements Disk {
    static final long PERIOD = 10;

    private final int runs;
    int questions;

    Stripes(int runs) {
      this.runs = runs;
    }

    @Override
    public long nextData(long offset) {
      questions++;
      long run = (offset + PERIOD - 1) / PERIOD;
      return run < runs ? run * PERIOD : size();
    }

    @Override
    public long nextHole(long from, long to) {
      questions++;
      return from + 1;
    }

    @Override
    public long size() {
      return Long.MAX_VALUE;
    }

    @Override
    public int sectorSize() {
      return 512;
    }

    @Override
    public void read(long offset, ByteBuffer into) {
      throw new AssertionError("counting reads nothing");
    }

    @Override
    public void write(long offset, ByteBuffer from) {
      throw new AssertionError("counting writes nothing");
    }
  }
}
