package mbrfs.fuse;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** What /proc says of other processes. */
final class Processes {
  private Processes() {}

  /** Empty for a process that we cannot see. */
  static String file(long pid, String name) {
    try {
      return Files.readString(Path.of("/proc/" + pid, name), StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      return "";
    }
  }

  /** One that nobody reaps stays listed, and its first thread may end before the others. */
  static boolean hasOpenFiles(long pid) {
    String[] threads = new File("/proc/" + pid + "/task").list();
    return threads != null
        && (threads.length > 1 || Files.exists(Path.of("/proc/" + pid + "/fd/0")));
  }
}
