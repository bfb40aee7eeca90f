package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OverlayIT {
  /** Gives the same bytes each time that it is run on the image {@code card}. */
  private static final String WORK =
      """
      work() {
        echo 0 > $1/part3.sectors; echo 128M > $1/image-size; echo max > $1/part2.sectors
        seq 100000 | dd of=$1/part2 bs=1M seek=70 iflag=fullblock
        echo loader | dd of=$1/gap seek=64; echo 0x1 > $1/disk-id
      }
      """;

  /** The blocks of the nameless file in {@code t}. */
  private static final String SPACE =
      "stat -L -c %b $(find /proc/[0-9]*/fd -lname \"$PWD/t/*overlay*\" 2>/dev/null || true)";

  @RegisterExtension final Workspace w = new Workspace();

  @ParameterizedTest
  @ValueSource(strings = {"raw", "qcow2"})
  void aCommitGivesWhatAPlainMountWould(String format) {
    w.mount("card");
    w.ok(
        WORK
            + """
            qemu-img convert -O %s disk.img vm; cp vm untouched; work mnt; mbrfs unmount mnt
            mbrfs mount --overlay vm mnt; work mnt; cmp vm untouched
            """
                .formatted(format));
    assertThat(w.ok("cat mnt/changes").lines())
        .containsExactly(
            "image-size: 100663296 -> 134217728",
            "disk-id: 0x90ab12cd -> 0x00000001",
            "table: part2.sectors 65536 -> 178176",
            "table: part3 removed",
            "gap: 7 B written",
            "part2: 575.1 KiB written");
    assertThat(w.ok("echo commit > mnt/changes; cat mnt/changes; mbrfs unmount mnt 2>&1"))
        .isEmpty();
    w.ok("qemu-img compare vm disk.img; qemu-img info vm | grep 134217728");
  }

  @Test
  void filesAndBootsSeeTheChangesUntilTheyAreDiscarded() throws IOException {
    w.mount("syslinux", "-o overlay,write-files");
    String work =
        """
        cp /boot/memtest86+x64.bin mnt/files/part1/memtest
        echo DEFAULT memtest > mnt/files/part1/syslinux.cfg
        fsck.fat -n mnt/part1; grep -x kernel mnt/boot/outcome
        echo discard > mnt/changes
        test ! -e mnt/files/part1/memtest; grep -xv kernel mnt/boot/outcome
        cmp -i 1M:0 disk.img mnt/part1; test -z "$(cat mnt/changes)"
        """;
    assertThat(w.changes(() -> w.ok(work))).isEmpty();
  }

  @Test
  void itTakesAboutTheSpaceWrittenAndUnmountSaysWhatIsLost() {
    w.image("far");
    w.ok(
        """
        mkdir t; TMPDIR=$PWD/t mbrfs mount --overlay disk.img mnt
        head -c 1M /dev/urandom > mnt/part1; echo x | dd of=mnt/gap seek=1000000000
        """);
    assertThat(Long.parseLong(w.ok(SPACE))).isBetween(2048L, 2300L);
    assertThat(w.ok("mbrfs unmount mnt 2>&1; ls -A t").lines())
        .containsExactly(
            "mbrfs: discarded, not committed: gap: 2 B written",
            "mbrfs: discarded, not committed: part1: 1 MiB written");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo x | dd of=disk.img seek=9000 conv=notrunc",
        "touch -r disk.img t; echo x | dd of=disk.img seek=9 conv=notrunc; touch -r t disk.img",
        "cp disk.img new; mv new disk.img"
      })
  void anImageThatChangedUnderneathIsNotWritten(String interference) throws IOException {
    w.mount("primary", "--overlay");
    w.ok("echo 0x1 > mnt/disk-id; " + interference);
    assertThat(w.failsHarmlessly("echo commit > mnt/changes")).isNotEmpty();
    assertThat(w.lastError()).contains("another program");
    assertThat(w.ok("cat mnt/disk-id")).isEqualTo("0x00000001");
  }

  @ParameterizedTest
  @CsvSource({
    "vm-flat, qemu-img convert -O vmdk -o subformat=monolithicFlat disk.img vm",
    "disk.img, qemu-img create -f qcow2 -b disk.img -F raw vm"
  })
  void soIsOneWhoseOtherFileChanged(String other, String make) {
    w.image("primary");
    w.ok(make + "; mbrfs mount --overlay vm mnt; echo 0x1 > mnt/disk-id");
    w.fails("sfdisk -q --part-type " + other + " 1 7; echo commit > mnt/changes");
    assertThat(w.lastError()).contains("another program");
    w.ok("echo discard > mnt/changes; grep 0x07 mnt/part1.type; mbrfs unmount mnt");
  }

  @Test
  void aVirtualDiskThatIsCopiedOverShowsAsItIsNow() {
    w.image("primary");
    w.ok(
        """
        qemu-img convert -O qcow2 disk.img vm; mbrfs mount --overlay vm mnt; cat mnt/layout
        truncate -s 96M disk.img; echo last | dd of=disk.img bs=1M seek=95 conv=notrunc
        qemu-img convert -O qcow2 disk.img new; cp new vm
        echo 0x1 > mnt/disk-id; echo commit > mnt/changes; mbrfs unmount mnt
        sfdisk -q --disk-id disk.img 0x1; qemu-img compare vm disk.img
        """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--overlay disk.img", "small/disk.img"})
  void anEditThatFindsNoSpaceFailsInItsWrite(String arguments) {
    w.requireRoot();
    w.image("primary");
    w.ok("mkdir small; mount -t tmpfs -o size=4M none small; cp --sparse=always disk.img small");
    try {
      w.ok("TMPDIR=$PWD/small mbrfs mount " + arguments + " mnt; ! cat /dev/zero > small/full");
      assertThat(w.fails("echo ,,E >> mnt/table")).contains("No space left");
      w.ok("rm small/full; echo ,,E >> mnt/table; grep 0x05 mnt/part3.type; mbrfs unmount mnt");
    } finally {
      w.ok("umount -l small");
    }
  }

  @ParameterizedTest
  @CsvSource({"-r disk.img, mounted with -r", "disk.img.xz, is compressed"})
  void whatCannotBeCommittedIsKept(String arguments, String reason) throws IOException {
    w.image("card");
    w.ok(WORK + "xz -0k disk.img; mbrfs mount --overlay " + arguments + " mnt; work mnt");
    assertThat(w.failsHarmlessly("echo commit > mnt/changes")).isNotEmpty();
    assertThat(w.lastError()).contains(reason);
    w.ok("cmp -i 70M:0 -n 500K mnt/part2 <(seq 100000); e2fsck -fn mnt/part2");
  }

  @Test
  void aFullDiskStopsACommitBeforeItsFirstByte() {
    w.requireRoot();
    w.image("primary");
    w.ok("mkdir small; mount -t tmpfs -o size=4M none small");
    try {
      w.ok(
          """
          cp --sparse=always disk.img small; mbrfs mount --overlay small/disk.img mnt
          head -c 8M /dev/urandom > data; cp data mnt/part1; echo 1G > mnt/image-size
          if echo commit > mnt/changes; then exit 1; fi
          cmp disk.img small/disk.img
          mount -o remount,size=16M small; echo commit > mnt/changes; mbrfs unmount mnt
          cmp -i 1M:0 -n 8M small/disk.img data
          """);
    } finally {
      w.ok("umount -l small");
    }
  }
}
