package mbrfs.disk;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class OverlayTest {
  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void anImageThatIsResizedUnderneathGivesAPlainError(@TempDir Path folder) throws IOException {
    Path path = Files.write(folder.resolve("disk.img"), new byte[2000]);
    try (Image image = Image.openReadOnly(path, 512)) {
      Overlay overlay = new Overlay(image);
      overlay.write(1999, new byte[1]);

      Files.write(path, new byte[4096]);
      assertThatThrownBy(() -> overlay.write(1999, new byte[2])).isInstanceOf(EOFException.class);
      Files.write(path, new byte[0]);
      assertThatThrownBy(() -> overlay.write(600, new byte[1])).isInstanceOf(EOFException.class);
    }
  }
}
