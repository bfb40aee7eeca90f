package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class BootCodeFilesIT {
  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void mount() {
    w.mount("logical");
    w.ok("cp disk.img before.img");
  }

  @Test
  void bytesLandWhereTheyAreAimed() throws IOException {
    for (String file : List.of("mnt/mbr.bin", "mnt/bootstrap.bin")) {
      for (String tool :
          List.of(
              "printf AB | dd of=$f bs=1 seek=100",
              "printf AB | dd of=$f bs=1 seek=100 conv=notrunc",
              "echo '64: 4142' | xxd -r - $f")) {
        assertThat(w.changes(() -> w.ok("f=" + file + "; " + tool)))
            .as(tool)
            .containsExactly("100-101");
        w.ok("cp mnt/original-mbr.bin mnt/mbr.bin; cmp disk.img before.img");
      }
    }
    assertThat(w.changes(() -> w.ok("printf AB | dd of=mnt/mbr.bin"))).containsExactly("0-1");
  }

  @Test
  void onlyTheWritersOwnCloseSaves() {
    w.ok(
        """
        python3 - <<'END'
        import os
        file = os.open('mnt/mbr.bin', os.O_WRONLY)
        copy = os.dup(file)
        os.write(file, b'half')
        assert os.system('cmp disk.img before.img') == 0
        os.close(file)
        assert open('disk.img', 'rb').read(4) == b'half'
        END
        """);
  }

  @Test
  void shorterCodeZeroFillsTheRest() {
    w.ok("printf AB > code; cp code mnt/bootstrap.bin; truncate -s 440 code");
    w.ok("cmp code mnt/bootstrap.bin; cmp -i 440 disk.img before.img");
  }

  @Test
  void aSourceThatIsOneHoleWritesZeros() {
    w.ok("truncate -s 512 hole; cp hole mnt/bootstrap.bin; cmp -n 440 hole disk.img");
    w.ok("cmp -i 440 disk.img before.img; cp hole mnt/mbr.bin; cmp -n 512 hole disk.img");
  }

  @Test
  void anAssembledSectorKeepsTheTableAndBringsItsSignature() {
    w.ok(
        """
        echo 0000 > mnt/boot-signature
        printf 'hlt\\ntimes 510-($-$$) db 0\\ndw 0xaa55\\n' > boot.asm
        nasm -o mnt/bootstrap.bin boot.asm
        cmp -i 440 disk.img before.img
        """);
    assertThat(w.ok("xxd -p -l 3 disk.img")).isEqualTo("f40000");
  }

  @Test
  void altmbrTakesItsPartitionNumberFromAPipe() {
    w.ok("printf '\\5' | cat /usr/lib/syslinux/mbr/altmbr.bin - > mnt/bootstrap.bin");
    assertThat(w.ok("cat mnt/boot/screen")).startsWith("VBR p5");
  }

  @Test
  void failuresLeaveTheOldCodeWhole() throws IOException {
    w.ok("head -c 600 /dev/zero | tr '\\0' x > big; head -c 446 big > long; echo junk, > bad.asm");
    w.failsHarmlessly("nasm -o mnt/bootstrap.bin bad.asm");
    for (String file : List.of("mnt/mbr.bin", "mnt/bootstrap.bin")) {
      for (String tool :
          List.of("cp big $f", "dd if=big of=$f bs=1", "{ head -c 99 big; cat big; } > $f")) {
        assertThat(w.failsHarmlessly("f=" + file + "; " + tool)).contains("File too large");
      }
    }
    w.failsHarmlessly("cp long mnt/bootstrap.bin");
    assertThat(w.lastError()).contains("mbr.bin");
    w.ok("cp long mnt/mbr.bin; cmp -n 446 long disk.img; cmp -i 446 disk.img before.img");
  }
}
