package mbrfs.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import mbrfs.container.Images.Use;
import mbrfs.disk.ImageException;
import mbrfs.disk.ImageException.Reason;
import mbrfs.disk.OpenImage;
import mbrfs.testing.Workspace;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VirtualDiskTest {
  private static final int SHARE = 2 << 20;

  @RegisterExtension final Workspace w = new Workspace();
  final Opening opening = new Opening(w);

  @BeforeEach
  void makeDisk() {
    w.ok("seq 500000 > disk.img; truncate -s 8M disk.img; qemu-img convert -O qcow2 disk.img x");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "qcow2",
        "qcow2 -c -o compat=0.10",
        "vmdk",
        "vmdk -o subformat=monolithicFlat",
        "vmdk -o subformat=twoGbMaxExtentSparse",
        "vpc -o force_size=on",
        "vhdx",
        "vdi"
      })
  void manyThreadsWriteWhatQemuThenReads(String format) throws Exception {
    w.ok("qemu-img convert -O " + format + " disk.img y; cp y before");
    opening.assertHolds("y", "disk.img");
    w.ok("cmp y before");
    byte[] model = Files.readAllBytes(w.path("disk.img"));
    ExecutorService threads = Executors.newCachedThreadPool();
    try (OpenImage image = opening.open("y", Use.WRITE)) {
      List<Callable<Void>> jobs = new ArrayList<>();
      for (int start = 0; start < model.length; start += SHARE) {
        int share = start;
        jobs.add(() -> scribble(image, model, share));
      }
      for (Future<Void> job : threads.invokeAll(jobs)) {
        job.get();
      }
      assertHolesAreZeros(image, model);
      assertThatThrownBy(() -> image.write(model.length - 1, new byte[2]))
          .isInstanceOf(EOFException.class);
    } finally {
      threads.shutdown();
    }
    Files.write(w.path("disk.img"), model);
    opening.assertHolds("y", "disk.img");
    w.ok(
        "qemu-img compare -F raw y disk.img"
            + (format.startsWith("vpc") ? "" : "; qemu-img check y"));
  }

  private static void assertHolesAreZeros(OpenImage image, byte[] model) throws IOException {
    for (int at = 0; at < model.length; ) {
      int data = (int) image.nextData(at);
      assertThat(Arrays.mismatch(model, at, data, new byte[data - at], 0, data - at)).isNegative();
      at = (int) image.nextHole(data, model.length);
    }
  }

  private static Void scribble(OpenImage image, byte[] model, int start) throws IOException {
    Random random = new Random(start);
    for (int round = 0; round < 30; round++) {
      byte[] bytes = new byte[1 + random.nextInt(round < 2 ? SHARE - 1 : 99_999)];
      int at = start + random.nextInt(SHARE - bytes.length);
      if (round % 3 == 0) {
        image.zero(at, bytes.length);
      } else {
        random.nextBytes(bytes);
        image.write(at, bytes);
      }
      System.arraycopy(bytes, 0, model, at, bytes.length);
      assertThat(Arrays.mismatch(image.read(at, bytes.length), bytes)).isEqualTo(-1);
    }
    return null;
  }

  @ParameterizedTest
  @ValueSource(strings = {"qcow2", "vmdk", "vpc", "vdi"})
  void zerosTakeNoSpace(String format) throws IOException {
    w.ok("qemu-img create -f " + format + " y 32M");
    try (OpenImage image = opening.open("y", Use.WRITE)) {
      image.zero(0, image.size());
    }
    assertThat(Files.size(w.path("y"))).isLessThan(1 << 20);
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "mv x base; qemu-img create -f qcow2 -b base -F qcow2 x"})
  void aChangeShrinksAndGrows(String making) throws IOException {
    w.ok(making);
    try (OpenImage image = opening.open("x", Use.READ)) {
      image.change(writer -> writer.resize(1024));
      assertThat(image.size()).isEqualTo(1024);
      image.change(
          writer -> {
            writer.resize(9 << 20);
            writer.write((9 << 20) - 1, new byte[] {'!'});
          });
      assertThat(image.read(image.size() - 1, 1)).containsExactly('!');
      assertThat(image.isWritable()).isFalse();
      assertThatThrownBy(() -> image.requireResizable(1000)).hasMessageContaining("512");
      w.ok("truncate -s 1024 disk.img; truncate -s 9437183 disk.img; printf ! >> disk.img");
      w.ok("qemu-img compare -F raw x disk.img; qemu-img check x");
    }
  }

  @Test
  void aChangeThatFailsLeavesTheImageReadable() throws IOException {
    try (OpenImage image = opening.open("x", Use.READ)) {
      try (OpenImage reader = opening.open("x", Use.READ)) {
        assertThat(reasonOf(() -> image.change(writer -> writer.zero(0, 1))))
            .isEqualTo(Reason.LOCKED);
        assertThat(image.read(0, 2)).isEqualTo(reader.read(0, 2));
      }
      w.ok("mv x moved");
      assertThatThrownBy(() -> image.change(writer -> {})).hasMessageContaining("moved");
      w.ok("cp moved x");
      assertThatThrownBy(image::requireNotReplaced).hasMessageContaining("replaced");
      assertThat(image.read(0, 2)).containsExactly('1', '\n');
    }
  }

  @Test
  void whatQemuCannotDoIsRefusedWithItsReason() throws IOException {
    w.ok(
        """
        qemu-img convert -O vmdk -o subformat=streamOptimized disk.img stream
        qemu-img convert -O vmdk -o subformat=monolithicFlat disk.img y.vmdk
        printf '\\2' | dd of=x bs=1 seek=79 conv=notrunc
        """);
    for (String name : new String[] {"stream", "x"}) {
      assertThat(opening.refusalToWrite(name).reason()).isEqualTo(Reason.NOT_WRITABLE);
      opening.assertHolds(name, "disk.img");
    }
    try (OpenImage image = opening.open("y.vmdk", Use.WRITE)) {
      assertThat(reasonOf(() -> image.resize(1 << 20))).isEqualTo(Reason.FIXED_SIZE);
      w.ok("rm y-flat.vmdk");
      assertThatThrownBy(() -> image.write(0, new byte[1])).hasMessageContaining("deleted");
    }
    w.ok("printf vhdxfile > broken");
    assertThat(opening.refusal("broken")).contains("QEMU cannot open").doesNotContain("json");
  }

  private static Reason reasonOf(ThrowingCallable action) {
    return catchThrowableOfType(ImageException.class, action).reason();
  }
}
