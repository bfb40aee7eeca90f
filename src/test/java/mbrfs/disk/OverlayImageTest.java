package mbrfs.disk;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OverlayImageTest {
  private final Random random = new Random(1);

  @Test
  void agreesWithAnArray(@TempDir Path directory) throws IOException {
    byte[] stored = noise(64 * 512);
    byte[] model = stored.clone();
    Path path = Files.write(directory.resolve("disk.img"), stored);
    try (Image image = Image.openReadOnly(path, 512);
        OverlayImage overlay = new OverlayImage(image, true)) {
      for (int step = 0; step < 2000; step++) {
        switch (random.nextInt(40)) {
          case 0 -> {
            overlay.commit(List.of(512L * (1 + random.nextInt(80)), 0L));
            stored = model.clone();
          }
          case 1 -> {
            overlay.discard();
            model = stored.clone();
          }
          case 2, 3, 4, 5 -> {
            model = Arrays.copyOf(model, 512 * (1 + random.nextInt(80)));
            overlay.resize(model.length);
          }
          default -> change(overlay, model);
        }
        assertThat(overlay.read(0, (int) overlay.size())).isEqualTo(model);
        assertThat(Files.readAllBytes(path)).isEqualTo(stored);
        int from = random.nextInt(model.length);
        int data = (int) Math.min(model.length, overlay.nextData(from));
        assertThat(Arrays.copyOfRange(model, from, data)).isEqualTo(new byte[data - from]);
      }
    }
  }

  private void change(OverlayImage overlay, byte[] model) throws IOException {
    int at = random.nextInt(model.length);
    byte[] bytes = noise(random.nextInt(Math.min(6000, model.length - at) + 1));
    if (random.nextInt(3) == 0) {
      Arrays.fill(bytes, (byte) 0);
      overlay.zero(at, bytes.length);
    } else {
      overlay.write(at, bytes);
    }
    System.arraycopy(bytes, 0, model, at, bytes.length);
  }

  private byte[] noise(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
