package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real programs that empty their target and skip zeros. The image itself is the judge. */
class TruncationIT {
  /** part1 is 4 MiB at 1 MiB. */
  private static final String OLD_DATA =
      "head -c 4M /dev/zero | tr '\\0' x | dd of=disk.img bs=1M seek=1 conv=notrunc"
          + " iflag=fullblock";

  private static final String WRITERS =
      """
      cp $s $t
      cp --sparse=always $s $t
      install $s $t
      cp $s moved; mv moved $t
      cp $s mnt/.t; mv mnt/.t $t
      dd if=$s of=$t bs=4k conv=sparse
      ./renamed-dd if=$s of=$t bs=4k conv=sparse
      { dd if=$s bs=4k conv=sparse; true; } > $t
      qemu-img convert -f raw -O raw $s $t
      (exec -a other qemu-img convert -f raw -O raw $s $t)
      nbdcopy $s $t
      ddrescue -q --sparse --truncate $s $t
      xz -0 < $s | xz -d > $t
      zstd < $s | zstd -d --sparse > $t
      """;

  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void imageAndSources() {
    w.image("logical");
    w.ok(
        """
        truncate -s 3M holes zeros leading; cp "$(command -v dd)" renamed-dd
        seq 9999 | dd of=holes conv=notrunc; seq 9999 | dd of=holes bs=1M seek=1 conv=notrunc
        seq 9999 | dd of=leading bs=1M seek=2 conv=notrunc
        """
            + OLD_DATA);
  }

  private void mount() {
    w.ok("mbrfs mount disk.img mnt");
  }

  private void assertCopiedBy(List<String> writers) {
    for (String source : List.of("holes", "zeros", "leading")) {
      for (String writer : writers) {
        w.ok(
            "%s; s=%s t=mnt/part1; %s; cmp -i 1M:0 -n 3M disk.img $s"
                .formatted(OLD_DATA, source, writer));
        assertThat(w.ok("dd if=disk.img bs=1M skip=4 count=1 | tr -s x"))
            .as("beyond the copy: %s", writer)
            .isEqualTo("x");
      }
    }
  }

  /** With each run of zeros as a dot, and each run of old bytes as an x. */
  private String part1() {
    return w.ok("dd if=disk.img bs=1M skip=1 count=4 | tr -s '\\0x' .x");
  }

  private void python(String script) {
    w.ok("python3 - <<'END'\nimport os, sys, threading\nM = 1 << 20\n" + script + "END");
  }

  @Test
  void everyWriterGetsItsSourcesBytes() {
    mount();
    assertCopiedBy(WRITERS.lines().toList());
  }

  @Test
  void soDoWritersOutsideThePidNamespace() {
    w.requireRoot();
    w.ok(
        """
        unshare --pid --fork mbrfs mount -f disk.img mnt > log 2>&1 &
        timeout 30 sh -c 'until test -e mnt/part1; do sleep .05; done'
        """);
    assertCopiedBy(WRITERS.lines().filter(line -> !line.matches("install.*|.*moved.*")).toList());
    assertThat(w.fails("install holes mnt/part1")).contains("not permitted");
  }

  @Test
  void theSectorFilesFollowTheSameRule() {
    mount();
    w.ok("printf ab > holes; truncate -s 400 zeros");
    w.ok("printf cd | dd of=holes bs=1 seek=200; truncate -s 400 holes; cp disk.img before.img");
    for (String target : List.of("mbr.bin", "bootstrap.bin")) {
      for (String source : List.of("holes", "zeros")) {
        for (String writer : WRITERS.lines().filter(line -> !line.contains("qemu")).toList()) {
          w.ok(
              """
              cp mnt/original-mbr.bin mnt/mbr.bin; s=%s t=mnt/%s; %s
              cmp -n 400 disk.img $s; cmp -i %d -n 1M disk.img before.img
              """
                  .formatted(
                      source,
                      target,
                      writer.replace("4k", "16"),
                      target.equals("mbr.bin") ? 400 : 440));
        }
      }
    }
  }

  @Test
  void aHoleThatIsTooLargeIsRefusedAndChangesNothing() throws IOException {
    mount();
    w.ok("truncate -s 5M zeros");
    for (String target : List.of("part1", "part3", "mbr.bin", "bootstrap.bin")) {
      w.failsHarmlessly("cp zeros mnt/" + target);
      w.failsHarmlessly("dd if=zeros conv=sparse of=mnt/" + target);
      w.failsHarmlessly("qemu-img convert -f raw -O raw zeros mnt/" + target);
    }
  }

  @Test
  void anotherProcessZeroesNothingAndLosesNothing() {
    mount();
    w.ok(
        """
        { printf a | dd of=mnt/part1 bs=1M seek=1 conv=notrunc
          printf c | dd of=mnt/part1 bs=1M seek=3 conv=notrunc
          stat -c %s mnt/part1 > sizes; wc -c < mnt/part1 >> sizes
          printf b | dd bs=1M seek=2; } > mnt/part1
        """);
    assertThat(part1()).isEqualTo(".a.bxcx");
    assertThat(w.ok("uniq sizes")).isEqualTo("4194304");
  }

  @Test
  void whatOthersPutIntoSectorZeroMeanwhileStays() {
    mount();
    python(
        """
        file = os.open('mnt/mbr.bin', os.O_WRONLY | os.O_TRUNC)
        os.system('echo 01020304 > mnt/disk-id')
        os.pwrite(file, b'z', 511)
        # After the writer has passed, and the very bytes that are there already.
        os.system('head -c 2 disk.img | dd of=mnt/mbr.bin conv=notrunc')
        """);
    assertThat(w.ok("head -c 512 disk.img | tr -d '\\0' | xxd -p"))
        .isEqualTo(w.ok("xxd -p -l 2 mnt/original-mbr.bin") + "040302017a");
  }

  @Test
  void allThreadsAndDescriptorsOfTheWriterShareOneEnd() {
    mount();
    python(
        """
        second = os.open('mnt/part1', os.O_RDWR)
        first = os.open('mnt/part1', os.O_WRONLY | os.O_TRUNC | os.O_APPEND)
        os.pwrite(second, b'a', M)
        seen = []
        thread = threading.Thread(target=lambda: seen.append(os.stat('mnt/part1').st_size))
        thread.start(); thread.join()
        assert seen == [M + 1] and os.pread(second, 9, M) == b'a'
        os.system('stat mnt/part1')
        os.write(first, b'b')
        """);
    assertThat(part1()).isEqualTo(".abx");
  }

  @Test
  void truncationByNameCountsForAnOpenDescriptor() {
    mount();
    python(
        """
        file = os.open('mnt/part1', os.O_WRONLY)
        os.truncate('mnt/part1', M)
        os.pwrite(file, b'a', 2 * M)
        """);
    assertThat(part1()).isEqualTo("x.ax");
  }

  /** Runs the lines for each n, while another process checks that it always sees the full size. */
  private void repeatBesideStat(String lines) {
    python(
        """
        if (poller := os.fork()) == 0:
            while not os.path.exists('done'):
                assert os.stat('mnt/part1').st_size == 4 * M
            os._exit(0)
        try:
            for n in range(3000):
        %s
        finally:
            open('done', 'w').close()
        assert os.waitpid(poller, 0)[1] == 0
        """
            .formatted(lines.indent(8)));
  }

  @Test
  void aTruncationIsOverWhenCloseReturns() {
    mount();
    repeatBesideStat(
        """
        os.close(os.open('mnt/part1', os.O_WRONLY | os.O_TRUNC))
        file = os.open('mnt/part1', os.O_WRONLY)
        assert os.fstat(file).st_size == 4 * M
        os.pwrite(file, b'a', M)
        os.close(file)
        """);
    assertThat(part1()).isEqualTo("xax");
  }

  @Test
  void aWritersEndHoldsWhileOthersListTheFiles() {
    mount();
    repeatBesideStat(
        """
        file = os.open('mnt/part1', os.O_WRONLY | os.O_TRUNC)
        os.pwrite(file, b'a', n)
        assert os.lseek(file, 0, os.SEEK_END) == n + 1
        os.close(file)
        """);
    assertThat(part1()).isEqualTo(".ax");
  }

  /** sendfile goes by the one size that the kernel has for all. */
  @ParameterizedTest
  @ValueSource(strings = {"part1", "mbr.bin"})
  void aReaderGetsAllWhileAWriterAsksForItsOwnSize(String name) {
    mount();
    python(
        """
        path = 'mnt/%s'; size = os.stat(path).st_size
        file = os.open(path, os.O_WRONLY | os.O_TRUNC); os.write(file, b'a')
        if (reader := os.fork()) == 0:
            for _ in range(20):
                with open(path, 'rb') as source, open('copy', 'wb') as copy:
                    while os.sendfile(copy.fileno(), source.fileno(), None, 1 << 16): pass
                assert os.stat('copy').st_size == size
            os._exit(0)
        while (ended := os.waitpid(reader, os.WNOHANG))[0] == 0:
            assert os.fstat(file).st_size == 1
        assert ended[1] == 0
        """
            .formatted(name));
  }

  @Test
  void cachedPagesNeitherLoseAWriteNorHideZeros() {
    w.ok("mbrfs mount -o mmap disk.img mnt");
    python(
        """
        import mmap
        file = os.open('mnt/part1', os.O_RDWR | os.O_TRUNC)
        os.system('cat mnt/part1 > /dev/null')
        os.pwrite(file, b'a', M)
        assert os.pread(file, 4, 8192) == bytes(4)
        stored, asked = os.pipe(), os.pipe()
        if (other := os.fork()) == 0:
            pages = mmap.mmap(os.open('mnt/part1', os.O_RDWR), 0); pages[-1] = ord('b')
            os.write(stored[1], b'.'); os.read(asked[0], 1); pages.flush()
            os._exit(0)
        os.close(stored[1]); os.read(stored[0], 1)
        assert os.fstat(file).st_size == M + 1
        os.system('head -c 1 mnt/part1')
        os.write(asked[1], b'.'); assert os.waitpid(other, 0)[1] == 0
        """);
    assertThat(part1()).isEqualTo(".axb");
  }

  @Test
  void theDescriptorsOfMbrBinShareAnEndToo() {
    mount();
    python(
        """
        first = os.open('mnt/mbr.bin', os.O_WRONLY | os.O_TRUNC)
        second = os.open('mnt/mbr.bin', os.O_WRONLY)
        os.pwrite(first, b'b', 200); os.pwrite(second, b'a', 100); os.close(first)
        os.pwrite(second, b'c', 511); os.close(second)
        """);
    assertThat(w.ok("head -c 512 disk.img | tr -s '\\0' .")).isEqualTo(".a.b.c");
  }

  @Test
  void descriptorsThatWriteAndSaveAtOnceDoNotBlockEachOther() {
    mount();
    w.ok(
        """
        exec 3> mnt/mbr.bin 4> mnt/mbr.bin
        for fd in 3 4; do for i in $(seq 400); do printf x >&$fd; done & done; wait
        """);
    assertThat(w.ok("head -c 400 disk.img | tr -s x")).isEqualTo("x");
  }

  @Test
  void ddCopiesWithinOnePartition() {
    mount();
    w.ok("printf a | dd of=mnt/part1 seek=6; dd if=mnt/part1 of=mnt/part1 skip=6 count=1");
    assertThat(part1()).isEqualTo("axax");
  }

  @Test
  void aRemovedNameComesBackAndALaterCreateObeysItsOwnFlags() {
    mount();
    w.ok(
        """
        (exec -a mv perl -MFcntl -e '
          unlink "mnt/part1" or die; -e "mnt/part1" and die; system("test -e mnt/part1") and die;
          sysopen F, "mnt/part1", O_WRONLY | O_CREAT or die; sysseek F, 1 << 20, 0; syswrite F, "a";
          close F; unlink "mnt/part1" or die; select undef, undef, undef, 1.1; -e "mnt/part1" or die')
        """);
    assertThat(part1()).isEqualTo("xax");
  }
}
