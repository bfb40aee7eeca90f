package mbrfs.container;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import mbrfs.disk.ImageException;

/**
 * Another program, run for us. It has a session of its own, so that Ctrl-C reaches only us, and
 * pipes of its own, so that it does not hold those of whoever started a background mount.
 */
final class Program {
  private static final int MAX_COMPLAINT = 2000;

  private final Process process;
  private final CompletableFuture<String> complaint = new CompletableFuture<>();

  Program(List<String> command, Redirect input) throws IOException {
    if (!isInstalled("setsid")) {
      throw new ImageException("setsid is not installed; install util-linux");
    }
    List<String> words = new ArrayList<>(List.of("setsid"));
    words.addAll(command);
    process = new ProcessBuilder(words).redirectInput(input).start();
    Thread listener = new Thread(this::listen, "complaints");
    listener.setDaemon(true);
    listener.start();
  }

  static boolean isInstalled(String name) {
    for (String directory : System.getenv().getOrDefault("PATH", "").split(":", -1)) {
      File file = new File(directory.isEmpty() ? "." : directory, name);
      if (file.isFile() && file.canExecute()) {
        return true;
      }
    }
    return false;
  }

  /** Reads to the end, since a full pipe would stop the program. */
  private void listen() {
    try (InputStream errors = process.getErrorStream()) {
      String text = new String(errors.readNBytes(MAX_COMPLAINT), StandardCharsets.UTF_8);
      complaint.complete(text.strip().replaceAll("\\s+", " "));
      errors.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      complaint.complete("");
    }
  }

  Process process() {
    return process;
  }

  /** Waits for the end, and returns the exit code. */
  int await() throws IOException {
    try {
      return process.waitFor();
    } catch (InterruptedException e) {
      throw new IOException(e);
    }
  }

  /** Its standard error as one line, once it has ended. */
  String complaint() {
    String said = complaint.completeOnTimeout("", 2, TimeUnit.SECONDS).join();
    return said.isEmpty() ? "exit code " + process.exitValue() : said;
  }
}
