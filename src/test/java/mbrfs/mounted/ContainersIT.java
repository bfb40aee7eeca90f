package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import mbrfs.testing.Shell;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ContainersIT {
  /** The workspace's path is in the arguments of qemu-nbd and its keeper, and of nothing else. */
  private static final String TOOLS =
      """
      mkdir -p t; export TMPDIR=$PWD/t
      helpers() { pgrep -f "json:.*$PWD/"; }
      await() { for _ in $(seq 1000); do eval "$1" && return; sleep 0.02; done; false; }
      is_tidy() { ! helpers && test -z "$(ls -A t)"; }
      serve() {
        set -m; mbrfs mount -f vm.qcow2 mnt & pid=$!; set +m
        await 'test -e mnt/part1'
      }
      """;

  private static final String WRITE =
      """
      seq 300000 > data; timeout 20 dd if=data of=mnt/part1 bs=64K conv=notrunc
      dd if=data of=disk.img bs=1M seek=1 conv=notrunc
      """;

  private static final String JUDGE =
      "qemu-img check vm.qcow2; qemu-img compare vm.qcow2 disk.img\n";

  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void makeImages() {
    w.image("fat");
    w.ok("qemu-img convert -O qcow2 disk.img vm.qcow2");
  }

  @Test
  void aMountHoldsTheImageAloneAndLeavesItWhole() {
    // cat would wait for whoever kept the pipe.
    w.ok(
        TOOLS + "mbrfs mount vm.qcow2 mnt 2>&1 | timeout 30 cat; test -z \"$(ls -A t)\"\n" + WRITE);
    assertThat(w.refused("mbrfs mount vm.qcow2 other")).contains("mounted for writing at");
    assertThat(w.refused("mbrfs check vm.qcow2")).contains("mounted for writing at");
    w.ok(TOOLS + "helpers; mbrfs unmount mnt; is_tidy\n" + JUDGE);
  }

  @Test
  void ctrlCLetsTheMountFlushFirst() {
    w.ok(TOOLS + "serve\n" + WRITE + "kill -INT -- -$pid; wait $pid; is_tidy\n" + JUDGE);
  }

  @Test
  void writesSurviveAKill() {
    w.ok(TOOLS + "serve\n" + WRITE + "kill -KILL -- -$pid; await is_tidy\n" + JUDGE);
  }

  @Test
  void aKillBeforeTheConnectionLeavesNothing() {
    w.ok(
        TOOLS
            + """
            mkdir bin
            printf '#!/bin/sh\\ntouch started; sleep 0.5; exec %s "$@"' $(type -p qemu-nbd) > bin/qemu-nbd
            chmod +x bin/qemu-nbd
            PATH=$PWD/bin:$PATH mbrfs check vm.qcow2 & pid=$!
            await 'test -e started'; test "$(stat -c %a t/*)" = 700
            kill -KILL $pid; await is_tidy
            """);
  }

  @Test
  void aDeadQemuNbdGivesErrors() {
    w.ok(TOOLS + "serve; kill -KILL $(pgrep -x qemu-nbd -P $(pgrep -P $pid)); await is_tidy");
    assertThat(w.fails("timeout 20 cat mnt/part1")).contains("Input/output error");
    assertThat(w.lastError()).contains("qemu-nbd", "has ended");
    w.ok("mbrfs unmount mnt");
  }

  @Test
  void commandsTakeOddNamesALongTmpdirAndEachOthersOutput() {
    w.ok(
        """
        export TMPDIR=$PWD/$(printf %0120d 0); mkdir $TMPDIR
        name='-json:a,b "é😀\\'; mv -- vm.qcow2 "$name"
        mbrfs write -- "$name" files/part1/a.txt old
        { sleep 1; mbrfs cat -- "$name" files/part1/a.txt; } | sed s/old/new/ |
          mbrfs write -- "$name" files/part1/a.txt
        qemu-img check "./$name"; qemu-img convert "./$name" raw.img
        test "$(mtype -i raw.img@@1M ::a.txt)" = new
        """);
  }

  @Test
  void outsideFilesNeedTheOptionEverywhere() {
    w.ok("mkdir in; qemu-img create -f qcow2 -b ../disk.img -F raw in/top");
    assertThat(w.refused("mbrfs boot vm.qcow2 --attach in/top")).contains("--allow-outside-files");
    w.ok(
        """
        mbrfs mount in/top mnt -r -o allow-outside-files --attach in/top
        timeout 20 cmp -i 1M:0 disk.img mnt/part1; mbrfs unmount mnt
        """);
  }

  @Test
  void anImageThatQemuHoldsIsRefused() {
    String script =
        """
        qemu-system-i386 -nic none -display none -S -daemonize -pidfile pid -drive file=vm.qcow2
        trap 'kill $(cat pid)' EXIT
        mbrfs write vm.qcow2 part1.active 0
        """;
    assertThat(w.refused(script)).contains("in use by QEMU");
  }

  @Test
  void missingProgramsAreNamed() {
    w.ok(
        """
        zstd disk.img; mkdir bin
        for tool in java readlink find; do ln -s $(type -p $tool) bin; done
        """);
    String check = "m=$(type -p mbrfs); PATH=$PWD/bin $m check ";
    String message = w.refused("touch raw.img; " + check + "vm.qcow2");
    assertThat(message).contains("install qemu-utils");
    w.ok(message.substring(message.lastIndexOf(": ") + 2) + "; cmp disk.img raw2.img");
    assertThat(w.refused(check + "disk.img.zst")).contains("install zstd");
  }

  @Test
  void checkUnpacksOnlyTheBlocksThatItReads() {
    // Of the 16, LUKS's second header may lie in the second, and RAID's superblock in the last.
    w.ok(
        """
        xz -0 -k --block-size=4M disk.img
        for at in $(xz -lv --robot disk.img.xz | awk '/^block/ && $4 > 2 && $4 < 16 {print $5 + 40}'); do
          printf damage | dd of=disk.img.xz bs=1 seek=$at conv=notrunc
        done
        """);
    assertThat(w.run("TMPDIR=/nowhere mbrfs check disk.img.xz"))
        .isEqualTo(w.run("mbrfs check disk.img"));
    assertThat(w.refused("mbrfs cat disk.img.xz part1 > out")).contains("is damaged");
  }

  @Test
  void aCompressedImageMountsReadOnlyFromASparseCopy() {
    Shell.Result mounted = w.run(TOOLS + "gzip -1k disk.img; mbrfs mount disk.img.gz mnt");
    assertThat(mounted.err()).contains("mounted read-only", "--overlay", "gzip -dc");
    String copy = "$(find /proc/[0-9]*/fd -lname \"$PWD/t/* (deleted)\" 2>/dev/null || true)";
    assertThat(Long.parseLong(w.ok("stat -L -c %b " + copy))).isLessThan(2048);
    assertThat(w.fails("echo 0 > mnt/part1.active")).contains("Read-only");
    w.ok(TOOLS + "is_tidy; timeout 20 cmp -i 1M:0 disk.img mnt/part1; mbrfs unmount mnt");
  }

  @Test
  void aFullFileSystemIsSaidToBeFull() {
    w.requireRoot();
    w.ok(
        "mkdir small; mount -t tmpfs -o size=4M none small; head -c 8M < <(yes) > data; gzip -k"
            + " data");
    try {
      assertThat(w.refused("TMPDIR=small mbrfs check data.gz")).contains("No space left", "TMPDIR");
      for (String format : new String[] {"qcow2", "vmdk"}) {
        w.ok("qemu-img convert -O " + format + " disk.img small/vm");
        assertThat(w.refused("mbrfs write small/vm part1 < data")).contains("is full");
      }
    } finally {
      w.ok("umount -l small");
    }
  }
}
