package mbrfs.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ScratchFilesTest {
  private final ScratchFiles files = new ScratchFiles();

  /** Memory stands in for time, which no test measures: each copy of the file takes both. */
  @Test
  void smallWritesDoNotCopyTheFile() throws IOException {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Handle file = files.put(".tmp", new byte[0]).open(Access.UPDATE);
    ByteBuffer block = ByteBuffer.allocate(512);
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int offset = 0; offset < ScratchFiles.MAX_BYTES; offset += block.capacity()) {
      file.write(offset, block.clear());
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before)
        .isBetween((long) ScratchFiles.MAX_BYTES, 10L * ScratchFiles.MAX_BYTES);
  }

  @Test
  void writesAndTruncationsAgreeWithAByteArray() throws IOException {
    Random random = new Random(1);
    Node node = files.put(".tmp", new byte[0]);
    Handle file = node.open(Access.UPDATE);
    byte[] model = {};
    for (int step = 0; step < 2000; step++) {
      int offset = random.nextInt(1 << random.nextInt(12));
      if (random.nextBoolean()) {
        file.truncate(offset);
        model = Arrays.copyOf(model, offset);
      } else {
        byte[] data = new byte[1 + random.nextInt(99)];
        random.nextBytes(data);
        file.write(offset, ByteBuffer.wrap(data));
        model = Arrays.copyOf(model, Math.max(model.length, offset + data.length));
        System.arraycopy(data, 0, model, offset, data.length);
      }
      assertThat(node.readWhole()).isEqualTo(model);
    }
  }

  @Test
  void aNameThatCouldNotBeSavedIsRefused() {
    assertThatThrownBy(() -> files.put("." + "ä".repeat(128), new byte[0]))
        .hasMessageContaining("255 bytes");
  }
}
