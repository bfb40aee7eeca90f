package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the kernel keeps of the files in partitions, and that it never shows too late. */
class LeasesIT {
  /** One process looks, changes and looks again, since starting another outlasts a lease. */
  private static final String PRELUDE =
      """
      import errno, mmap, os, time
      def read(name):
          with open(name, 'rb') as file: return file.read()
      def failure(call):
          try: call()
          except OSError as e: return errno.errorcode[e.errno]
      def cached(folder, name):
          # Only a descriptor that reads through the kernel's cache can be mapped shared.
          for attempt in range(500):
              fd = os.open(name, os.O_RDONLY, dir_fd=folder)
              if not failure(lambda: mmap.mmap(fd, 0, prot=mmap.PROT_READ).close()): return fd
              os.close(fd); time.sleep(0.02)
          raise Exception('never cached')
      def patches(old, new):
          old, new = read(old), read(new)
          return [(at, new[at:at + 1024]) for at in range(0, len(new), 1024)
                  if old[at:at + 1024] != new[at:at + 1024]]
      folder = os.open('mnt/files/part1', os.O_RDONLY)
      part = os.open('mnt/part1', os.O_RDWR)
      """;

  @RegisterExtension final Workspace w = new Workspace();

  private void mount(String source) {
    w.ok(
        "mkdir src; (cd src; "
            + source
            + "); mkfs.ext4 -q -b 1024 -O ^has_journal -d src old.img 8M;"
            + " truncate -s 9M disk.img; echo 2048, | sfdisk -q disk.img;"
            + " dd if=old.img of=disk.img bs=1M seek=1 conv=notrunc; mbrfs mount disk.img mnt");
  }

  private String python(String script) {
    return w.ok("python3 - <<'END'\n" + PRELUDE + script + "END");
  }

  @Test
  void aWriteThroughTheMountShowsAtOnce() {
    mount("echo first-text > a; echo b > grows; echo c > gone; echo d > turns");
    w.ok(
        """
        cp old.img new.img; echo longer > longer
        printf '%s\\n' 'rm grows' 'write longer grows' 'rm gone' 'rm turns' 'mkdir turns' \\
          'cd turns' 'write longer inner' | debugfs -w -f - new.img
        sed -i s/first-text/other-text/ new.img
        """);
    assertThat(
            python(
                """
                changes = patches('old.img', 'new.img')
                fd = cached(folder, 'a')
                print(os.pread(fd, 99, 0), [os.stat(name, dir_fd=folder).st_size for name in ('grows', 'gone', 'turns')])
                for at, data in changes: os.pwrite(part, data, at)
                print(os.stat('turns/inner', dir_fd=folder).st_size, os.stat('grows', dir_fd=folder).st_size,
                      failure(lambda: os.stat('gone', dir_fd=folder)), os.pread(fd, 99, 0))
                # No lease is left to wait for, but the descriptor still fills the cache.
                at = read('new.img').index(b'other-text')
                for digit in b'0123456789' * 20:
                    os.pwrite(part, bytes([digit]), at)
                    assert os.pread(fd, 1, 0)[0] == digit
                """))
        .isEqualTo("b'first-text\\n' [2, 2, 2]\n7 7 ENOENT b'other-text\\n'");
  }

  @Test
  void anotherProgramsChangeReachesAnOpenFileAndItsMapping() {
    mount("echo first-text > a; echo b > gone; touch empty");
    assertThat(
            python(
                """
                fd, gone = cached(folder, 'a'), cached(folder, 'gone')
                pages = mmap.mmap(fd, 0, prot=mmap.PROT_READ)
                os.system('(echo rm gone; echo ln empty gone) | debugfs -w -f - disk.img?offset=1048576 >&2')
                print(os.pread(fd, 10, 0), pages[:10])
                # Neither the file's size nor its time changes.
                os.pwrite(os.open('disk.img', os.O_RDWR), b'other', read('disk.img').index(b'first-text'))
                time.sleep(1)
                print(os.pread(fd, 10, 0), pages[:10])
                print(os.stat('gone', dir_fd=folder).st_size, failure(lambda: os.pread(gone, 9, 0)))
                """))
        .isEqualTo("b'first-text' b'first-text'\nb'other-text' b'other-text'\n0 ESTALE");
  }

  @Test
  void filesOfEverySizeComeOutWholeWhileThePartitionIsWritten() {
    mount(
        "for size in 0 1 4095 4096 4097 65537 1048575 1048576 1048577; do"
            + " head -c $size /dev/urandom > $size; done");
    w.ok(
        """
        for i in 1 2 3; do sleep 0.25; dd if=/dev/zero of=mnt/part1 count=1 conv=notrunc; done & writer=$!
        look() { while kill -0 $writer; do diff -r -x lost+found src mnt/files/part1 || return; done; }
        look & other=$!; look; wait $other; wait $writer
        """);
  }
}
