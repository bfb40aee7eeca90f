package mbrfs.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A disk that was opened by its path, whatever kind of file holds it. */
public interface OpenImage extends Storage, Closeable {
  /** Work that needs to write. */
  interface Change {
    void applyTo(Storage writable) throws IOException;
  }

  /**
   * Lends a writable view of an image that is open read-only, and reads its new bytes and length
   * afterwards. No other thread may use the image meanwhile.
   *
   * @throws ImageException if it cannot be written, in which case it can still be read
   */
  void change(Change change) throws IOException;

  /** All that its bytes come from. */
  default List<Path> files() {
    return List.of(path());
  }

  /** Throws where {@link #change} can never work, as for a compressed file. */
  default void requireChangeable() throws ImageException {}
}
