package mbrfs.boot;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/** Our own MBR code. Its source is in {@code src/main/asm}. */
public enum Bootstrap {
  /** Boots the active partition. */
  STANDARD,
  /** Asks which partition or disk to boot, and remembers the answer. */
  MENU;

  /** The 440 bytes. */
  public byte[] code() {
    try (InputStream resource = Bootstrap.class.getResourceAsStream(Labels.of(this) + ".bin")) {
      return Objects.requireNonNull(resource).readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
