package mbrfs.mounted;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import mbrfs.disk.Image;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** kill -9 in a storm of writes. {@code scripts/kill-storm} runs many more rounds. */
class KillIT {
  private static final int ROUNDS = Integer.getInteger("mbrfs.rounds", 4);
  private static final int BLOCK = 8192;
  private static final int BLOCKS = 1024;

  @RegisterExtension final Workspace w = new Workspace();

  private final AtomicInteger sectorsAcknowledged = new AtomicInteger();
  private final AtomicInteger sizesAcknowledged = new AtomicInteger();
  private final AtomicInteger blocksAcknowledged = new AtomicInteger();

  @Test
  void acknowledgedWritesSurviveAndSectorZeroIsNeverAMix() throws Exception {
    w.image("logical");
    w.ok("printf '2048,16384\\n20480,,E\\np5: size=1\\n' | sfdisk -q disk.img");
    ExecutorService pool = Executors.newFixedThreadPool(3);
    try {
      for (int round = 0; round < ROUNDS; round++) {
        Random random = new Random(round);
        // A dead mount point is left to the next mount in some rounds, and unmounted in others.
        long pid = Long.parseLong(w.ok("mbrfs mount disk.img mnt; cat mnt/.mbrfs-pid"));
        List<AtomicInteger> counts =
            List.of(sectorsAcknowledged, sizesAcknowledged, blocksAcknowledged);
        counts.forEach(count -> count.set(0));
        int salt = round;
        List<Future<?>> storm =
            List.of(
                pool.submit(() -> until(sectorsAcknowledged, this::writeSector)),
                pool.submit(() -> until(sizesAcknowledged, this::writeSize)),
                pool.submit(() -> until(blocksAcknowledged, n -> writeBlock(salt, n))));
        awaitFirstWrites(counts);
        Thread.sleep(random.nextInt(200));
        w.ok("kill -9 " + pid);
        for (Future<?> writer : storm) {
          writer.get(60, TimeUnit.SECONDS);
        }
        verify(salt);
        if (random.nextBoolean()) {
          w.ok("mbrfs unmount mnt; ls mnt");
          assertThat(w.hasMounts()).isFalse();
        }
      }
    } finally {
      pool.shutdownNow();
    }
  }

  private static void awaitFirstWrites(List<AtomicInteger> counts) throws InterruptedException {
    for (int wait = 0; counts.stream().anyMatch(count -> count.get() == 0); wait++) {
      assertThat(wait).as("waits for the first writes").isLessThan(6000);
      Thread.sleep(5);
    }
  }

  private interface Write {
    void run(int number) throws IOException;
  }

  private static IOException until(AtomicInteger acknowledged, Write write) {
    try {
      while (true) {
        write.run(acknowledged.get() + 1);
        acknowledged.incrementAndGet();
      }
    } catch (IOException killed) {
      return killed;
    }
  }

  /** In pieces, which must reach the image together. */
  private void writeSector(int number) throws IOException {
    try (FileChannel file = FileChannel.open(w.path("mnt/mbr.bin"), WRITE)) {
      file.write(ByteBuffer.wrap(pattern(number, 444), 0, 200));
      file.write(ByteBuffer.wrap(pattern(number, 444), 200, 244));
    }
  }

  private void writeSize(int number) throws IOException {
    Files.writeString(w.path("mnt/part5.sectors"), number + "\n", WRITE);
  }

  private void writeBlock(int salt, int number) throws IOException {
    try (FileChannel file = FileChannel.open(w.path("mnt/part1"), WRITE)) {
      file.write(ByteBuffer.wrap(pattern(salt << 20 | number, BLOCK)), number % BLOCKS * BLOCK);
    }
  }

  /** The write that was under way may or may not have happened. */
  private void verify(int salt) throws IOException {
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      int sectors = sectorsAcknowledged.get();
      assertThat(image.read(0, 444)).isIn(pattern(sectors, 444), pattern(sectors + 1, 444));
      int size = Integer.parseInt(w.ok("partx -rgo SECTORS -n 5 disk.img"));
      assertThat(size).isBetween(sizesAcknowledged.get(), sizesAcknowledged.get() + 1);
      int last = blocksAcknowledged.get();
      for (int number = Math.max(1, last - BLOCKS + 2); number <= last; number++) {
        assertThat(image.read((1 << 20) + number % BLOCKS * BLOCK, BLOCK))
            .isEqualTo(pattern(salt << 20 | number, BLOCK));
      }
    }
  }

  private static byte[] pattern(int seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }
}
