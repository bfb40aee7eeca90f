package mbrfs.testing;

import java.nio.file.Path;

/** Test images, built on the spot by {@code src/test/resources/make-image}. */
public final class Images {
  private Images() {}

  /** Builds {@code NAME.img} in the directory. */
  public static Path make(Path directory, String name) {
    return make(directory, name, name + ".img");
  }

  public static Path make(Path directory, String name, String file) {
    Path script = Shell.PROJECT.resolve("src/test/resources/make-image");
    new Shell(directory).ok("'" + script + "' " + name + " '" + file + "'");
    return directory.resolve(file);
  }
}
