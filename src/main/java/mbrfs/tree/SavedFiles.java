package mbrfs.tree;

import static java.nio.file.StandardOpenOption.READ;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/** One mount's private folder of saved files, beside those of earlier mounts. */
final class SavedFiles {
  /** For the folders of all mounts together. */
  static final long MAX_BYTES = 64 << 20;

  /** The time and a random number. Only folders that we made are ever removed. */
  private static final String FOLDER_NAME = "\\d{4}-\\d\\d-\\d\\dT\\d{6}Z-\\d+";

  private static final long BLOCK = 4096;

  private final Path shelf;
  private @Nullable Path folder;
  private Map<String, byte[]> saved = Map.of();

  SavedFiles(Path shelf) {
    this.shelf = shelf;
  }

  /** Makes the folder hold just these, on the disk, and returns it. Null if there are none. */
  synchronized @Nullable Path store(Map<String, byte[]> files) throws Refusal {
    try {
      storeIn(shelf, "", files);
      dropOldest();
    } catch (IOException first) {
      try {
        // Containers often have no home to write to.
        folder = null;
        saved = Map.of();
        storeIn(Path.of(System.getProperty("java.io.tmpdir")), "mbrfs-", files);
      } catch (IOException second) {
        throw new Refusal(
            Reason.IO,
            ("the temporary files " + String.join(", ", files.keySet()))
                + (" cannot be saved in " + shelf + " or TMPDIR; copy them out and remove them"));
      }
    }
    return files.isEmpty() ? null : folder;
  }

  private void storeIn(Path parent, String prefix, Map<String, byte[]> files) throws IOException {
    if (files.isEmpty() && saved.isEmpty()) {
      return;
    }
    if (folder == null) {
      String time = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString().replace(":", "");
      folder = Files.createTempDirectory(Files.createDirectories(parent), prefix + time + "-");
      force(parent);
    }
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      Path path = folder.resolve(file.getKey());
      if (!Arrays.equals(saved.get(file.getKey()), file.getValue()) || !Files.exists(path)) {
        write(path, file.getValue());
      }
    }
    for (String name : saved.keySet()) {
      if (!files.containsKey(name)) {
        Files.deleteIfExists(folder.resolve(name));
      }
    }
    force(folder);
    saved = files;
  }

  /** Leaves no half of a file, which would pass for the saved copy. */
  private static void write(Path path, byte[] bytes) throws IOException {
    try {
      force(Files.write(path, bytes));
    } catch (IOException e) {
      Files.deleteIfExists(path);
      throw e;
    }
  }

  private static void force(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, READ)) {
      channel.force(true);
    }
  }

  /** Other mounts may be doing the same, so what cannot be listed or removed is passed over. */
  private void dropOldest() {
    if (saved.isEmpty()) {
      return;
    }
    long total = 0;
    for (File each : lastNameFirst(shelf.toFile())) {
      if (!each.getName().matches(FOLDER_NAME) || Files.isSymbolicLink(each.toPath())) {
        continue;
      }
      List<File> files = lastNameFirst(each);
      total += BLOCK + files.stream().mapToLong(file -> file.length() + BLOCK).sum();
      if (total > MAX_BYTES && !each.toPath().equals(folder)) {
        files.forEach(File::delete);
        each.delete();
      }
    }
  }

  private static List<File> lastNameFirst(File directory) {
    File[] entries = directory.listFiles();
    return entries == null
        ? List.of()
        : Arrays.stream(entries).sorted(Comparator.reverseOrder()).toList();
  }
}
