package mbrfs.container;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Random;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DamagedDiskTest {
  @RegisterExtension final Workspace w = new Workspace();
  final Opening opening = new Opening(w);

  @BeforeEach
  void makeDisk() {
    w.ok("seq 700000 > disk.img; truncate -s 4194816 disk.img");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          x @ qcow2 @ cut short
          x @ qcow2 -o compat=0.10,cluster_size=512 @ cut short
          x @ qcow2 -o extended_l2=on @ cut short
          x @ qcow2 -o preallocation=metadata @ cut short
          x @ qcow2 -c @ QEMU cannot read
          data @ qcow2 -o data_file=data @ cut short
          x @ vmdk @ cut short
          x @ vmdk -o subformat=streamOptimized @ QEMU cannot read
          x-flat @ vmdk -o subformat=monolithicFlat @ cut short
          x-s001 @ vmdk -o subformat=twoGbMaxExtentSparse @ cut short
          x @ vpc -o force_size=on @ cut short
          x @ vhdx @ QEMU cannot open
          x @ vdi @ cut short
          """)
  void aCutFileIsNotReadAsZeros(String file, String format, String cause) throws IOException {
    w.ok("qemu-img convert -O " + format + " disk.img x");
    opening.assertHolds("x", "disk.img");
    w.ok("truncate -s $(($(stat -c %s " + file + ") * 3 / 4)) " + file);
    assertThat(opening.refusal("x")).contains(cause);
  }

  @Test
  void aVhdMayLackItsLastFooterAndNoMore() throws IOException {
    w.ok("truncate -s 4M disk.img; qemu-img convert -O vpc -o force_size=on disk.img x");
    w.ok("truncate -s -512 x");
    opening.assertHolds("x", "disk.img");
    w.ok("truncate -s -1 x");
    assertThat(opening.refusal("x")).contains("cut short");
  }

  @Test
  void aCutBackingFileIsNamed() {
    w.ok(
        """
        qemu-img convert -O qcow2 disk.img base; qemu-img create -f qcow2 -b base -F qcow2 x
        truncate -s 1M base
        """);
    assertThat(opening.refusal("x")).contains("base is cut short");
  }

  @ParameterizedTest
  @ValueSource(strings = {"qcow2 -o cluster_size=512", "vmdk", "vdi", "vpc"})
  void anyHeaderIsTakenOrRefused(String format) throws IOException {
    w.ok("truncate -s 4K disk.img; qemu-img convert -O " + format + " disk.img x");
    byte[] whole = Files.readAllBytes(w.path("x"));
    Random random = new Random(1);
    for (int round = 0; round < 500; round++) {
      byte[] bytes = Arrays.copyOf(whole, round % 9 == 0 ? random.nextInt(2000) : 1 << 17);
      for (int changes = random.nextInt(6); changes > 0 && bytes.length > 120; changes--) {
        bytes[random.nextInt(120)] = (byte) random.nextInt();
      }
      HeaderTarget.fuzzerTestOneInput(bytes);
    }
  }
}
