package mbrfs.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import mbrfs.container.Images.Use;
import mbrfs.disk.ImageException;
import mbrfs.disk.OpenImage;
import mbrfs.testing.Workspace;

/** Opens the files of a workspace in this process, which is far quicker than a command. */
final class Opening {
  /** The names of the meters that were started. */
  final List<String> unpackings = new ArrayList<>();

  boolean allowOutsideFiles;
  private final Workspace w;

  Opening(Workspace w) {
    this.w = w;
  }

  OpenImage open(String name, Use use) throws IOException {
    return new Images(0, allowOutsideFiles, this::meter).open(w.path(name), use);
  }

  private Meter meter(String name, long total) {
    unpackings.add(name);
    return new Meter() {
      @Override
      public void reached(long bytes) {
        assertThat(total == UNKNOWN || bytes <= total).isTrue();
      }

      @Override
      public void close() {}
    };
  }

  byte[] disk(String name) throws IOException {
    try (OpenImage image = open(name, Use.READ)) {
      return image.read(0, (int) image.size());
    }
  }

  void assertHolds(String name, String raw) throws IOException {
    assertThat(Arrays.mismatch(disk(name), Files.readAllBytes(w.path(raw))))
        .as("where %s differs", name)
        .isEqualTo(-1);
  }

  /** The message with which it fails to be opened and read. */
  String refusal(String name) {
    ImageException refusal = catchThrowableOfType(ImageException.class, () -> disk(name));
    assertThat(refusal).as(name).hasMessageContaining("; ");
    return refusal.getMessage();
  }

  ImageException refusalToWrite(String name) {
    return catchThrowableOfType(ImageException.class, () -> open(name, Use.WRITE).close());
  }

  /** Runs the command that ends a message. */
  void follow(String message) {
    w.ok(message.substring(message.lastIndexOf(" it: ") + 5));
  }
}
