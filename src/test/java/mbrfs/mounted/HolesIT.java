package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** part1 starts and ends within a block of the host, and has data at both ends. */
class HolesIT {
  private static final String TOOLS =
      """
      put() { seq 2000 | dd of=$1 bs=64K seek=$2B conv=notrunc status=none; }
      expect() { dd if=$1 of=expected bs=1M skip=32256B count=$((40 << 20))B status=none; }
      sparse() { test $(stat -c %b $1) -gt 0; test $(stat -c %b $1) -lt 2048; }
      copied() { sparse $1; cp $1 copy; sparse copy; cmp copy expected; }
      """;

  /** Prints where SEEK_DATA and SEEK_HOLE lead from each offset, on standard input. */
  private static final String SEEK =
      """
      seek() {
        perl -e 'for $at (@ARGV) { print join("/", map { $r = sysseek(STDIN, $at, $_);
          $r ? $r + 0 : $!{ENXIO} ? "none" : "$!" } 3, 4), " " }' -- "$@"
      }
      """;

  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void makeImage() {
    ok(
        """
        truncate -s 48M disk.img; printf '63,81920\\n88064,20\\n90112,1032\\n' | sfdisk -q disk.img
        for at in 30000 5000000 41970000; do put disk.img $at; done; expect disk.img
        """);
  }

  private String ok(String script) {
    return w.ok(TOOLS + SEEK + script);
  }

  @Test
  void toolsCopyTheDataAndSkipTheHoles() {
    ok(
        """
        mbrfs mount disk.img mnt; copied mnt/part1
        test $(du -k mnt/part1 | cut -f1) -le $(du -k disk.img | cut -f1)
        for how in never always; do cp --sparse=$how mnt/part1 copy; cmp copy expected; done
        qemu-img convert -f raw mnt/part1 copy; cmp copy expected
        tar -C mnt -Scf all.tar part1 part2 gap table; test $(stat -c %s all.tar) -lt 1000000
        mkdir out; tar -C out -xf all.tar
        for name in part1 part2 gap table; do cmp out/$name mnt/$name; done
        # Not synced: through the mount, by another program, and into reserved space.
        put mnt/part1 9000000; put disk.img 12000000
        fallocate -o 20M -l 64K mnt/part1; put mnt/part1 $((20 << 20))
        fallocate -p -o 4M -l 2M mnt/part1; expect disk.img; copied mnt/part1
        shred -n1 mnt/part3
        """);
    assertThat(ok("stat -c %b/%o mnt/part2; stat -c %o mnt/part1 mnt/part3").lines())
        .containsExactly("0/1048576", "1048576", "4096");
  }

  @Test
  void seeksEndWhereTheDescriptorDoes() {
    ok(
        "mbrfs mount disk.img mnt; head -c 64K /dev/urandom | dd of=disk.img bs=64K seek=160"
            + " conv=notrunc");
    assertThat(ok("seek -1 8000000 10453505 41943039 41943040 < mnt/part1"))
        .isEqualTo("none/none 10453504/8000000 10453505/10519040 41943039/41943040 none/none");
    assertThat(ok("seek 0 < mnt/part2; seek 0 < mnt/part4; seek 3 11 < mnt/disk-id"))
        .isEqualTo("none/0 none/none 3/11 none/none");
    assertThat(ok("seek 0 <> mnt/emulate-boot")).matches("0/\\d+");
    assertThat(
            ok(
                """
                exec 3> mnt/part1; seek 0 <&3; printf x | dd bs=1 seek=8M status=none >&3
                seek 5000000 8388608 8388609 <&3 | sed 's/^8[0-9]*/near/'; seek 10453504 < mnt/part1
                """))
        .isEqualTo("none/none near/5000000 8388608/8388609 none/none 10453504/10519040");
  }

  @Test
  void aShortenedImageIsNoHole() {
    ok("mbrfs mount disk.img mnt");
    assertThat(ok("exec < mnt/part1; truncate -s 8M disk.img; seek 7000000 9000000"))
        .isEqualTo("8356352/7000000 9000000/41943040");
  }

  @Test
  void aMountThatMapsShowsNone() {
    assertThat(ok("mbrfs mount -o mmap disk.img mnt; stat -c %b mnt/part2; seek 0 < mnt/part2"))
        .isEqualTo("20\n0/10240");
  }

  @Test
  void aVirtualDiskHasTheHolesOfItsWholeChain() {
    ok(
        """
        qemu-img convert -f raw -O qcow2 disk.img base.qcow2
        qemu-img create -q -f qcow2 -b base.qcow2 -F qcow2 top.qcow2
        mbrfs mount top.qcow2 mnt; copied mnt/part1
        for file in mnt/part1 expected; do put $file 9000000; fallocate -p -o 4M -l 2M $file; done
        copied mnt/part1
        """);
  }

  @Test
  void anOverlayAddsItsOwnToThoseOfACompressedImage() {
    ok(
        """
        zstd -q disk.img; mbrfs mount --overlay disk.img.zst mnt; copied mnt/part1
        for file in mnt/part1 expected; do put $file 9000000; fallocate -p -o 4M -l 2M $file; done
        copied mnt/part1
        """);
  }

  @Test
  void aFewBytesInAnOverlayMakeWholeSectorsData() {
    ok(
        """
        mbrfs mount --overlay disk.img mnt
        for file in mnt/part1 expected; do
          for at in 8000000 8000510 8001000 9437184; do
            printf hello | dd of=$file seek=$at oflag=seek_bytes conv=notrunc status=none
          done
        done
        qemu-img convert -f raw mnt/part1 copy; cmp copy expected
        bsdtar -C mnt -Scf - part1 | tar -x; cmp part1 expected
        """);
    assertThat(ok("seek 7000000 8000100 8001024 9437189 < mnt/part1"))
        .isEqualTo("8000000/7000000 8000100/8001024 9437184/8001024 9437189/9437696");
  }

  @Test
  void filesOnExtHaveTheirOwn() {
    ok(
        """
        mkdir root; cp --sparse=always expected root/file; truncate -s 48M root/file expected
        mbrfs mount disk.img mnt
        for type in ext2 ext4; do
          mkfs.$type -qF -d root mnt/part1; copied mnt/files/part1/file
          tar -C mnt/files/part1 -Sc file | tar -x; cmp file expected
          mbrfs cat disk.img files/part1/file > copy; sparse copy; cmp copy expected
        done
        """);
  }

  @Test
  void catMakesHolesOnlyBehindTheEndOfAFile() {
    ok(
        """
        head -c 10240 /dev/zero > zeros; cat expected zeros > both
        mbrfs cat disk.img part1 part2 | cmp - both
        { printf abc; mbrfs cat disk.img part2 part1 part2; printf xyz; } > copy
        sparse copy; cmp copy <(printf abc; cat zeros both; printf xyz)
        head -c 7M /dev/urandom > copy; mbrfs cat disk.img part1 part2 1<> copy
        cmp copy both; test $(stat -c %b copy) -lt 16384
        printf abc > copy; mbrfs cat disk.img part1 part2 >> copy; cmp copy <(printf abc; cat both)
        """);
    assertThat(w.refused("mbrfs cat disk.img part2 > /dev/full")).contains("No space");
  }
}
