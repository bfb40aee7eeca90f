package mbrfs.container;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import mbrfs.disk.ImageException;

/**
 * Decides which files an image may name, as a downloaded one could name any.
 *
 * @param folder the image's, with links resolved
 */
record Boundary(Path folder, boolean isOpen) {
  private static final int S_IFMT = 0xf000;
  private static final int S_IFBLK = 0x6000;

  /**
   * Returns the file that {@code owner} means by a name from its {@link Header}, without opening
   * it. Links stay unresolved, since QEMU looks for that file's own files beside the link.
   */
  Path admit(Path owner, String role, String rawName) throws IOException {
    String name = decode(owner, rawName);
    String naming = owner + " names " + name + " as its " + role;
    if (name.matches("(?s)[^/]*:.*")) {
      throw new ImageException(
          naming + ", which is a protocol or drive, and never followed; have it name a local file");
    }
    Path named = owner.resolveSibling(name);
    Path real;
    try {
      real = named.toRealPath();
    } catch (FileSystemException e) {
      if (!isOpen && !named.normalize().startsWith(folder)) {
        throw outside(naming + ", which is outside the image's folder");
      }
      throw new ImageException(naming + ", which cannot be found; put that file at " + named);
    }
    boolean device = isDevice(real);
    if (!device && !Files.isRegularFile(real)) {
      throw new ImageException(
          naming + ", which is neither a file nor a block device; have it name an image");
    }
    if (!isOpen && !real.startsWith(folder)) {
      String where = real.toString().equals(name) ? "" : real + ", ";
      throw outside(naming + ", which is " + where + "outside the image's folder");
    }
    if (!isOpen && device) {
      throw outside(naming + ", which is a device");
    }
    return named;
  }

  static boolean isDevice(Path path) throws IOException {
    return ((int) Files.getAttribute(path, "unix:mode") & S_IFMT) == S_IFBLK;
  }

  private static ImageException outside(String cause) {
    return new ImageException(cause + "; if you trust the image, add --allow-outside-files");
  }

  /** Java could not name the same file as QEMU would. */
  private static String decode(Path owner, String rawName) throws ImageException {
    try {
      ByteBuffer bytes = StandardCharsets.ISO_8859_1.encode(rawName);
      return StandardCharsets.UTF_8.newDecoder().decode(bytes).toString();
    } catch (CharacterCodingException e) {
      throw new ImageException(
          owner + " names a file in another encoding than UTF-8; rename that, there and on disk");
    }
  }
}
