package mbrfs.fuse;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.Optional;
import mbrfs.fuse.MountTable.Mounted;

/** The directory to mount on. */
public final class MountPoint {
  private static final int MAX_LINKS = 40;

  private MountPoint() {}

  /** Clears away a mount whose process was killed, and refuses a directory that is in use. */
  public static Path check(Path given) throws IOException, MountException {
    Path directory = real(given);
    if (MountTable.isOursAt(directory) && isDead(directory)) {
      Unmounter.detach(directory, true);
    }
    Optional<Mounted> mounted = MountTable.at(directory);
    if (mounted.isPresent()) {
      throw new MountException(
          given
              + (" is busy: " + mounted.get().source() + " is mounted there; ")
              + "unmount that, or choose another directory");
    }
    if (Files.exists(directory)) {
      requireEmptyDirectory(given, directory);
    }
    return directory;
  }

  private static void requireEmptyDirectory(Path given, Path directory)
      throws IOException, MountException {
    if (!Files.isDirectory(directory)) {
      throw new MountException(given + " is not a directory; name an empty or a new one");
    }
    if (!Files.isWritable(directory) || !Files.isReadable(directory)) {
      throw new MountException(given + " is not yours to write; choose a directory of your own");
    }
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      if (entries.iterator().hasNext()) {
        throw new MountException(
            given + " is not empty, and a mount would hide its files; name an empty or a new one");
      }
    }
  }

  /** Returns whether it had to be made. */
  static boolean create(Path directory) throws MountException {
    if (Files.exists(directory)) {
      return false;
    }
    try {
      Files.createDirectories(directory);
      return true;
    } catch (IOException e) {
      throw new MountException(
          "cannot create " + directory + "; choose a place in a directory that you may write");
    }
  }

  /** Whether the process that served a mount is gone. */
  static boolean isDead(Path directory) throws IOException {
    try {
      Files.readAttributes(directory, BasicFileAttributes.class);
      return false;
    } catch (FileSystemException e) {
      String reason = Objects.toString(e.getReason());
      return reason.contains("not connected") || reason.contains("connection abort");
    }
  }

  /** As the mount table has it, also for a directory that is missing or does not answer. */
  static Path real(Path given) throws IOException {
    Path path = given.toAbsolutePath();
    for (int links = 0; links < MAX_LINKS && Files.isSymbolicLink(path); links++) {
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    Path parent = path.getParent();
    return parent == null ? path : real(parent).resolve(path.getFileName()).normalize();
  }
}
