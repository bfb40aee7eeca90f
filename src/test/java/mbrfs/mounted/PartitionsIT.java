package mbrfs.mounted;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
    inPart1Only("fallocate -p -o 1 -l 8M mnt/part1; fallocate -p -o 8M -l 99M mnt/part1");
    assertThat(w.ok("tr -d '\\0' < mnt/part1")).isEqualTo("x");
    assertThat(Integer.parseInt(w.ok("du -k disk.img | cut -f1"))).isLessThan(200);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "fallocate -l 15M mnt/part1",
        "fallocate -n -l 15M mnt/part1",
        "fallocate -x -l 15M mnt/part1",
        "fallocate -z -l 15M mnt/part1",
        "fallocate -z -n -l 99M mnt/part1",
        "qemu-img create -f raw -o preallocation=falloc mnt/part1 15M"
      })
  void fallocateReservesSpace(String command) {
    w.ok(command);
    assertThat(Integer.parseInt(w.ok("du -k disk.img | cut -f1"))).isBetween(15360, 15600);
  }

  @Test
  void reservedSpaceOutlastsTheZeroingOfAGap() {
    w.ok(
        """
        python3 - <<'END'
        import ctypes, os
        file = os.open('mnt/part1', os.O_WRONLY | os.O_TRUNC)
        assert ctypes.CDLL(None).fallocate(file, 1, ctypes.c_long(0), ctypes.c_long(8 << 20)) == 0
        assert os.fstat(file).st_size == 0
        os.pwrite(file, b'x', 12 << 20)
        END
        """);
    assertThat(Integer.parseInt(w.ok("du -k disk.img | cut -f1"))).isBetween(8192, 8400);
  }

  @Test
  void zeroRangeZeroesJustItsRange() {
    w.ok(FILL);
    inPart1Only("fallocate -z -o 1 -l 8M mnt/part1; fallocate -z -n -o 8M -l 99M mnt/part1");
    assertThat(w.ok("tr -d '\\0' < mnt/part1")).isEqualTo("x");
  }

  @Test
  void cloningToolsFindRoomInAPartitionOfAFullDisk() {
    w.ok(
        """
        printf ',15M\\n,\\n' > mnt/table
        truncate -s 12M ntfs.img ext.img; mkntfs -qFf ntfs.img; mkfs.ext4 -q ext.img
        ntfsclone -O mnt/part1 ntfs.img; ntfsclone -O regular ntfs.img; cmp -n 12M regular mnt/part1
        """);
    assertThat(w.ok("df -BM --output=size,avail mnt mnt/part1 | tail -2 | xargs"))
        .isEqualTo("64M 1M 15M 15M");
    w.requireRoot();
    w.ok("partclone.ext4 -L log -b -s ext.img -O mnt/part2; e2fsck -fn mnt/part2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "install data mnt/part5",
        "mv data mnt/part5",
        "mv mnt/part5 taken",
        "cp data mnt/.new; mv mnt/.new mnt/part5",
        "echo 0 > mnt/part5.sectors"
      })
  void fstatWorksWhateverHappensToTheName(String command) {
    w.ok("printf ',,E\\n,1M\\n' > mnt/table; echo new > data");
    String size = "python3 -c 'import os; os.fchmod(0, 0o644); print(os.fstat(0).st_size)'";
    assertThat(w.ok("{ %s; %s; } < mnt/part5".formatted(command, size))).isEqualTo("1048576");
    assertThat(w.ok("ls -A mnt")).doesNotContain("hidden");
  }

  @Test
  void fstatWorksAfterALookUpThatLedToNothing() {
    String script =
        """
        printf ',,E\\n,1M\\n' > mnt/table
        perl -e 'unlink "mnt/part5"; system "echo 0 > mnt/part5.sectors"; print -s STDIN' < mnt/part5
        """;
    assertThat(w.ok(script)).isEqualTo("1048576");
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

    w.ok(FILL);
    inPart1Only(map.replace("'r+b');", "'w+b'); f.truncate(8 << 20);"));
    assertThat(w.ok("head -c 8M mnt/part1 | tr -d '\\0'")).isEqualTo("hi");
    assertThat(w.ok("tail -c 7M mnt/part1 | tr -d x | wc -c")).isEqualTo("0");
  }
}
