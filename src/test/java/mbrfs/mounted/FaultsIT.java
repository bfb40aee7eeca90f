package mbrfs.mounted;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import mbrfs.fuse.FuseCaller;
import mbrfs.fuse.Mount;
import mbrfs.fuse.MountOptions;
import mbrfs.testing.FaultyStorage;
import mbrfs.testing.Workspace;
import mbrfs.tree.Tree;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

class FaultsIT {
  @RegisterExtension final Workspace w = new Workspace();

  @Test
  void aFullHostFileSystem() {
    w.requireRoot();
    w.image("primary");
    w.ok("mkdir small; mount -t tmpfs -o size=1M none small; cp disk.img small");
    w.ok("mbrfs mount small/disk.img mnt");
    assertThat(w.fails("fallocate -l 2M mnt/part1")).contains("No space left");
    w.fails("fallocate -z -n -l 2M mnt/part1");
    w.ok("cmp disk.img small/disk.img");
    assertThat(w.fails("head -c 2M /dev/urandom > mnt/part1")).contains("No space left");
    assertThat(w.lastError()).contains("file system that holds the image is full");
    w.fails("printf '40000,,E\\n,1M\\n' | cat > mnt/table");
    w.ok("cmp mnt/mbr.bin mnt/original-mbr.bin; echo 1 > mnt/part1.active; mbrfs unmount mnt");
  }

  @Test
  void anImageThatIsShortened() throws IOException {
    w.mount("primary");
    try (FileChannel part = FileChannel.open(w.path("mnt/part2"), READ, WRITE)) {
      w.ok("truncate -s 1M disk.img");
      assertThatThrownBy(() -> part.write(ByteBuffer.allocate(1), 0)).hasMessageContaining("error");
      assertThatThrownBy(() -> part.read(ByteBuffer.allocate(1), 0)).hasMessageContaining("error");
    }
    assertThat(w.ok("stat -c %s disk.img mnt/part2 | xargs")).isEqualTo("1048576 0");
    w.fails("truncate -s 0 disk.img; cat mnt/disk-id");
    assertThat(w.ok("ls mnt; cat mnt/last-error")).contains("ends before byte");
    w.ok("mbrfs unmount mnt");
  }

  /** As {@code cp new.img disk.img} does, over and over. */
  @Test
  void anImageThatIsRewrittenInPlaceWhileItIsRead() {
    w.ok(
        """
        truncate -s 128M disk.img
        { echo 2048,2048; echo 4096,,E; seq 50 | sed 's/.*/,2048/'; } | sfdisk -q disk.img
        XDG_STATE_HOME=$PWD mbrfs mount disk.img mnt
        python3 - <<'END'
        import contextlib, os, time
        image = os.open('disk.img', os.O_RDWR)
        tables = [(at, os.pread(image, 512, at)) for at in range(0, 128 << 20, 1 << 20)]
        open('storm', 'w').close()
        for _ in range(2):
            if os.fork() == 0:
                while os.path.exists('storm'):
                    with contextlib.suppress(OSError): open('mnt/part54', 'rb').read(1)
                os._exit(0)
        try:
            for _ in range(600):
                time.sleep(.003); os.ftruncate(image, 0)
                time.sleep(.0003); os.ftruncate(image, 128 << 20)
                for at, sector in reversed(tables): os.pwrite(image, sector, at)
        finally:
            os.remove('storm'); os.wait(); os.wait()
        END
        echo 1234 > mnt/disk-id
        """);
    assertThat(w.ok("sfdisk --disk-id disk.img")).isEqualTo("0x00001234");
    assertThat(w.ok("cat /proc/$(cat mnt/.mbrfs-pid)/maps")).doesNotContain("disk.img");
    assertThat(w.ok("cat mbrfs/mbrfs.log")).doesNotContain("\tat ");
  }

  @Test
  void anImageThatIsMovedDeletedOrReplaced() {
    w.mount("primary");
    w.ok("mv disk.img moved.img; echo 1 > mnt/part1.active; rm moved.img");
    for (String file : List.of("part1", "disk-id", "mbr.bin")) {
      assertThat(w.fails("echo 1 > mnt/" + file)).contains("Input/output error");
      assertThat(w.lastError()).contains("was deleted");
    }
    assertThat(w.ok("cat mnt/part1.active")).as("what can still be rescued").isEqualTo("1");

    w.image("logical");
    w.fails("cat mnt/table");
    assertThat(w.lastError()).contains("was replaced");
    w.ok("mbrfs unmount mnt");
  }

  @Test
  @Timeout(60)
  void ioErrorsAndBugsReachTheCallerAsEio() throws Exception {
    w.image("primary");
    FaultyStorage storage = new FaultyStorage(Files.readAllBytes(w.path("disk.img")));
    Tree tree = new Tree(storage, List.of(), new FuseCaller());
    Mount mount = new Mount(w.path("mnt"));
    mount.start(tree, storage.path(), MountOptions.parse(List.of(), false));
    PrintStream original = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      storage.failOneWriteAfter(0);
      assertThat(w.fails("echo x > mnt/part1")).contains("Input/output error");
      storage.failReads(new IOException("bad sector"));
      assertThat(w.fails("cat mnt/part1")).contains("Input/output error");
      assertThat(w.lastError()).contains("bad sector");
      storage.failReads(new IllegalStateException("a bug"));
      assertThat(w.fails("cat mnt/disk-id")).contains("Input/output error");
      storage.failReads(null);
      assertThat(w.ok("cat mnt/disk-id")).isEqualTo("0x90ab12cd");
    } finally {
      System.setErr(original);
      mount.stop();
    }
    assertThat(log.toString(UTF_8)).contains("IllegalStateException: a bug", "\tat mbrfs.");
  }

  /** The server's calls while a command runs: w for each write, s for each sync. */
  private String callsDuring(String command) {
    w.ok(
        """
        rm -f said; strace -f -y -e fdatasync,fsync,pwrite64 -o calls -p $(cat mnt/.mbrfs-pid) 2> said &
        timeout 20 sh -c 'until grep -qs attached said; do sleep .05; done'
        %s
        kill $!; wait
        """
            .formatted(command));
    return w.ok(
        "sed -nE '/disk.img/ { s/.*pwrite64\\(.*/w/p; s/.*sync\\(.*/s/p }' calls | tr -d '\\n'");
  }

  @Test
  void whatIsToBeSynchronousReachesTheDisk() {
    w.mount("primary");
    String twoBlocks = "dd if=/dev/urandom bs=8 count=2 of=mnt/";
    assertThat(callsDuring(twoBlocks + "part1")).isEqualTo("ww");
    assertThat(callsDuring(twoBlocks + "part1 conv=fsync")).isEqualTo("wws");
    assertThat(callsDuring(twoBlocks + "part1 oflag=sync")).isEqualTo("wsws");
    assertThat(callsDuring(twoBlocks + "part1 oflag=dsync")).isEqualTo("wsws");
    assertThat(callsDuring(twoBlocks + "mbr.bin oflag=dsync")).matches("wsws+");
    assertThat(callsDuring("printf 1234 | dd bs=1 oflag=sync of=mnt/disk-id")).matches("s*ws");

    w.ok("mbrfs unmount mnt; mbrfs mount -o sync disk.img mnt");
    assertThat(callsDuring(twoBlocks + "part1")).isEqualTo("wsws");
    assertThat(callsDuring("exec 3> mnt/reserved; echo 1 >&3; grep -q 01 mnt/reserved"))
        .startsWith("ws");
    assertThat(callsDuring("echo \"$(cat mnt/table)\" > mnt/table"))
        .as("no half of a script")
        .matches("s+");
    assertThat(callsDuring("fallocate -p -l 1M mnt/part1")).contains("s");
    assertThat(callsDuring("sed -i s/1234/5678/ mnt/disk-id")).endsWith("ws");
  }

  @Test
  @Timeout(120)
  void eightAtOnceLoseAndTearNothing() throws Exception {
    w.mount("logical");
    int rounds = 150;
    List<Callable<Void>> workers = new ArrayList<>();
    workers.add(repeat(rounds, n -> roundTrip("disk-id", "0x%08x\n".formatted(n * 0x01010101))));
    workers.add(repeat(rounds, n -> roundTrip("part1.type", "0x%02x\n".formatted(0xa0 + n % 9))));
    workers.add(repeat(rounds, n -> roundTrip("part7.sectors", n + 1 + "\n")));
    workers.add(repeat(rounds, n -> Files.writeString(w.path("mnt/part1.active"), "1")));
    workers.add(repeat(rounds, n -> Files.writeString(w.path("mnt/part5.active"), "1")));
    workers.add(repeat(rounds, n -> roundTrip("part5", (n + " ").repeat(9999))));
    workers.add(repeat(rounds, n -> roundTrip("part6", (n + ",").repeat(9999))));
    workers.add(
        repeat(
            rounds,
            n -> {
              assertThat(Files.readString(w.path("mnt/table"))).containsOnlyOnce("bootable");
              assertThat(Files.readString(w.path("mnt/disk-id")))
                  .matches("0x((..)\\2{3}|90ab12cd)\n");
            }));
    ExecutorService pool = Executors.newFixedThreadPool(workers.size());
    try {
      for (Future<Void> worker : pool.invokeAll(workers)) {
        worker.get();
      }
    } finally {
      pool.shutdownNow();
    }
    assertThat(w.ok("cat mnt/{disk-id,part1.type,part7.sectors} | xargs"))
        .isEqualTo("0x95959595 0xa5 150");
  }

  private interface Round {
    void run(int number) throws IOException;
  }

  private static Callable<Void> repeat(int rounds, Round round) {
    return () -> {
      for (int number = 0; number < rounds; number++) {
        round.run(number);
      }
      return null;
    };
  }

  private void roundTrip(String name, String text) throws IOException {
    Files.writeString(w.path("mnt/" + name), text);
    try (var file = Files.newInputStream(w.path("mnt/" + name))) {
      assertThat(new String(file.readNBytes(text.length()), UTF_8)).isEqualTo(text);
    }
  }
}
