package mbrfs.fuse;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.tree.Tree;

/** What the kernel has mounted. */
public final class MountTable {
  /** One mount. */
  record Mounted(String source, String directory, String type) {
    boolean isOurs() {
      return type.equals("fuse.mbrfs");
    }
  }

  private MountTable() {}

  /** The topmost mount on a directory, which must be given by its real path. */
  static Optional<Mounted> at(Path directory) throws IOException {
    Mounted topmost = null;
    for (Mounted mounted : all()) {
      if (mounted.directory.equals(directory.toString())) {
        topmost = mounted;
      }
    }
    return Optional.ofNullable(topmost);
  }

  static boolean isOursAt(Path directory) throws IOException {
    return at(directory).filter(Mounted::isOurs).isPresent();
  }

  /** Where an image is mounted for writing. */
  public static Optional<Path> writerOf(Path image) throws IOException {
    Optional<Path> unreadable = Optional.empty();
    for (Mounted mounted : all()) {
      if (mounted.isOurs() && isSameFile(Path.of(mounted.source), image)) {
        Path directory = Path.of(mounted.directory);
        boolean overlaid = Files.exists(directory.resolve(Tree.CHANGES));
        if (!overlaid && Files.isWritable(directory.resolve("mbr.bin"))) {
          return Optional.of(directory);
        }
        // Another user's mount does not answer us.
        if (!Files.exists(directory) && !MountPoint.isDead(directory)) {
          unreadable = Optional.of(directory);
        }
      }
    }
    return unreadable;
  }

  private static boolean isSameFile(Path first, Path second) throws IOException {
    return Files.exists(first) && Files.isSameFile(first, second);
  }

  private static List<Mounted> all() throws IOException {
    List<Mounted> mounts = new ArrayList<>();
    byte[] table = Files.readAllBytes(Path.of("/proc/self/mounts"));
    for (String line : new String(table, StandardCharsets.UTF_8).split("\n", -1)) {
      String[] fields = line.split(" ", 4);
      if (fields.length == 4) {
        mounts.add(new Mounted(unescape(fields[0]), unescape(fields[1]), fields[2]));
      }
    }
    return mounts;
  }

  /** The kernel writes blanks and backslashes in octal. */
  private static String unescape(String field) {
    return field
        .replace("\\040", " ")
        .replace("\\011", "\t")
        .replace("\\012", "\n")
        .replace("\\043", "#")
        .replace("\\134", "\\");
  }
}
