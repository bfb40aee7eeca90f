package mbrfs.cli;

import java.nio.file.Path;

/** A PATH argument. */
final class TreePath {
  private TreePath() {}

  /** {@code /boot/}, {@code ./boot} and {@code boot} are the same. */
  static String of(String given) {
    return Path.of("/", given).normalize().toString().substring(1);
  }
}
