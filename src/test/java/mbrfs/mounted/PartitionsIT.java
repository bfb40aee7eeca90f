package mbrfs.mounted;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

class PartitionsIT {
  private static final int PART1 = 2048 * 512;
  private static final int PART1_BYTES = 30720 * 512;
  private static final String FILL = "head -c 15M /dev/zero | tr '\\0' x > mnt/part1";

  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void mount() {
    w.mount("primary");
  }

  private void inPart1Only(String script) {
    w.ok("cp disk.img before.img");
    w.ok(script);
    w.ok("cmp -n %d disk.img before.img".formatted(PART1));
    w.ok("cmp -i %d disk.img before.img".formatted(PART1 + PART1_BYTES));
    w.ok("cmp -i %d:0 -n %d disk.img mnt/part1".formatted(PART1, PART1_BYTES));
  }

  @Test
  void ext4Tools() {
    inPart1Only(
        """
        mkdir root; echo hello > root/greeting
        mkfs.ext4 -qF -L data -d root mnt/part1
        resize2fs mnt/part1 10M; e2fsck -fn mnt/part1; resize2fs mnt/part1; e2fsck -fn mnt/part1
        debugfs -w -R 'write root/greeting second' mnt/part1
        mkdir inner; fuse2fs -f -o fakeroot mnt/part1 inner &
        timeout 20 sh -c 'until test -e inner/second; do sleep .05; done'
        echo stacked > inner/third; fusermount -u inner; wait
        """);
    assertThat(w.ok("debugfs -R 'cat third' disk.img?offset=" + PART1)).isEqualTo("stacked");
    assertThat(w.ok("blkid -p mnt/part1; file mnt/part1"))
        .contains("LABEL=\"data\"", "TYPE=\"ext4\"", "ext4 filesystem");
    assertThat(w.ok("cat mnt/layout")).contains("ext4 \"data\"");
  }

  @Test
  void fatAndSwapTools() {
    inPart1Only(
        "mkfs.fat mnt/part1; echo hello | mcopy -i mnt/part1 - ::hi; fsck.fat -n mnt/part1");
    assertThat(w.ok("mtype -i disk.img@@1M ::hi")).isEqualTo("hello");
    inPart1Only("mkswap mnt/part1");
    assertThat(w.ok("blkid -p -O 1M -S 15M disk.img")).contains("TYPE=\"swap\"");
  }

  @Test
  void holesInASourceBecomeZeros() {
    w.ok("truncate -s 12M fs.img; mkfs.ext4 -q fs.img");
    for (String tool :
        List.of(
            "cp fs.img mnt/part1",
            "cp --sparse=always fs.img mnt/part1",
            "dd if=fs.img of=mnt/part1 bs=1M",
            "dd if=fs.img of=mnt/part1 bs=4k conv=sparse",
            "qemu-img convert -f raw -O raw fs.img mnt/part1")) {
      w.ok(FILL);
      inPart1Only(tool + "; cmp -n 12M fs.img mnt/part1");
      assertThat(w.ok("tail -c 3M mnt/part1 | tr -d x | wc -c")).as(tool).isEqualTo("0");
    }
  }

  @Test
  void tooMuchFailsLoudlyAndStaysInside() {
    inPart1Only(
        """
        truncate -s 16M hole; head -c 16M /dev/urandom > full
        for tool in 'cp hole mnt/part1' 'cp full mnt/part1' 'cp full mnt/part3' 'fallocate -l 16M mnt/part1'; do
          if $tool 2> said; then exit 1; fi; grep 'No space left' said
        done
        """);
  }

  @Test
  void punchedHolesFreeSpaceInTheImage() {
    w.ok(FILL + "; sync disk.img");
    inPart1Only("fallocate -p -o 1 -l 8M mnt/part1; fallocate -z -n -o 8M -l 99M mnt/part1");
    assertThat(w.ok("tr -d '\\0' < mnt/part1")).isEqualTo("x");
    assertThat(Integer.parseInt(w.ok("du -k disk.img | cut -f1"))).isLessThan(200);
  }

  @Test
  void anOpenPartitionThatMovesGoesStaleForGood() throws IOException {
    try (FileChannel moved = FileChannel.open(w.path("mnt/part1"), READ, WRITE);
        FileChannel other = FileChannel.open(w.path("mnt/part2"), READ, WRITE)) {
      w.ok("echo 1 > mnt/part2.type; echo 100 > mnt/part1.sectors; echo 30720 > mnt/part1.sectors");
      assertThatThrownBy(() -> moved.write(ByteBuffer.allocate(1), 0))
          .hasMessageContaining("Stale");
      assertThat(other.read(ByteBuffer.allocate(1), 0)).isOne();

      w.ok("echo ,100 | sfdisk -q -N 2 disk.img");
      assertThatThrownBy(() -> other.write(ByteBuffer.allocate(1), 0))
          .hasMessageContaining("Stale");
    }
  }

  @Test
  void sharedMappingsWorkWithTheMmapOption() {
    String map =
        "python3 -c \"import mmap; f = open('mnt/part1', 'r+b'); m = mmap.mmap(f.fileno(), 0);"
            + " m[5000:5002] = b'hi'; m.close()\"";
    assertThat(w.fails(map)).contains("No such device");
    w.ok("mbrfs unmount mnt; mbrfs mount -o mmap disk.img mnt");
    inPart1Only(map);
    assertThat(w.ok("dd if=disk.img bs=1 count=2 skip=" + (PART1 + 5000))).isEqualTo("hi");
  }

  /** In the manner of fsx. */
  @Test
  @Timeout(120)
  void randomOperationsAgreeWithAByteArray() throws IOException {
    int length = 600 * 512;
    w.ok("echo 600 > mnt/part1.sectors");
    byte[] model = Files.readAllBytes(w.path("disk.img"));
    Random random = new Random(1);
    for (int round = 0; round < 60; round++) {
      boolean replacing = random.nextBoolean();
      try (FileChannel file =
          FileChannel.open(w.path("mnt/part1"), WRITE, replacing ? TRUNCATE_EXISTING : WRITE)) {
        int reach = replacing ? 0 : length;
        for (int step = 0; step < 20; step++) {
          int offset = random.nextInt(length);
          byte[] data = new byte[1 + random.nextInt(random.nextBoolean() ? 600 : 100_000)];
          random.nextBytes(data);
          int fitting = Math.min(data.length, length - offset);
          assertThat(file.write(ByteBuffer.wrap(data), offset)).isEqualTo(fitting);
          Arrays.fill(model, PART1 + Math.min(reach, offset), PART1 + offset, (byte) 0);
          System.arraycopy(data, 0, model, PART1 + offset, fitting);
          reach = Math.max(reach, offset + fitting);
          assertReadsAsModel(model, length, random);
        }
      }
    }
    assertThat(Arrays.mismatch(Files.readAllBytes(w.path("disk.img")), model)).isEqualTo(-1);
  }

  private void assertReadsAsModel(byte[] model, int length, Random random) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(w.path("mnt/part1").toFile(), "rw")) {
      file.setLength(random.nextInt(2 * length));
      int offset = random.nextInt(length);
      ByteBuffer read = ByteBuffer.allocate(1 + random.nextInt(200_000));
      file.getChannel().read(read, offset);
      int fitting = Math.min(read.capacity(), length - offset);
      assertThat(read.flip()).isEqualTo(ByteBuffer.wrap(model, PART1 + offset, fitting));
    }
  }
}
