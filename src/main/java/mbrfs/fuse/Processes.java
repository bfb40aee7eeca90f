package mbrfs.fuse;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** What /proc says of other processes. */
final class Processes {
  /** No process id has more. */
  private static final int PID_BITS = 22;

  /** Of the start time, among the fields of stat that follow the program's name. */
  private static final int START_FIELD = 19;

  /** In a new PID namespace it may be the old one's, where our numbers are other processes'. */
  private static final boolean PROC_IS_OURS = procIsOurs();

  private Processes() {}

  private static boolean procIsOurs() {
    String self = Long.toString(ProcessHandle.current().pid());
    return field(read("self", "status"), "NSpid").orElse(self).equals(self);
  }

  /** A thread's process with the time that it started, or just the thread if we cannot see it. */
  static long identity(long thread) {
    long process = field(file(thread, "status"), "Tgid").map(Long::parseLong).orElse(thread);
    String stat = file(process, "stat");
    String[] fields = stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", -1);
    return fields.length > START_FIELD
        ? Long.parseLong(fields[START_FIELD]) << PID_BITS | process
        : process;
  }

  /** A line's value in a status file. */
  static Optional<String> field(String status, String name) {
    int start = status.indexOf("\n" + name + ":");
    return start < 0
        ? Optional.empty()
        : Optional.of(
            status.substring(start + name.length() + 2, status.indexOf('\n', start + 1)).strip());
  }

  /** Empty for a process that we cannot see. */
  static String file(long pid, String name) {
    return PROC_IS_OURS ? read(Long.toString(pid), name) : "";
  }

  private static String read(String process, String name) {
    try {
      return Files.readString(Path.of("/proc", process, name), StandardCharsets.ISO_8859_1);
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

  /** Those of the processes that we can see. Reading such a link asks no file system. */
  static List<Path> workingDirectories() {
    List<Path> found = new ArrayList<>();
    for (String name : Objects.requireNonNullElse(new File("/proc").list(), new String[0])) {
      try {
        found.add(Files.readSymbolicLink(Path.of("/proc", name, "cwd")));
      } catch (IOException unseen) {
        // It is no process, or has ended, or is another user's.
      }
    }
    return found;
  }
}
