package mbrfs.container;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import mbrfs.disk.Image;
import mbrfs.disk.ImageException;
import mbrfs.disk.ImageException.Reason;
import mbrfs.disk.Stamps;
import org.jspecify.annotations.Nullable;

/** Keeps a qemu-nbd running for one file, read-only or writable as needed. Requests take turns. */
final class Export {
  interface Request {
    void sendTo(NbdClient client) throws IOException;
  }

  interface Question {
    long putTo(NbdClient client) throws IOException;
  }

  /** A command that reads the image may be just about to end. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private static final long POLL_NANOS = 50_000_000;

  /** The most that one of the formats usually takes at a time. */
  private static final long NEARLY_FULL = 2 << 20;

  private final Path name;
  private final Image file;
  private final Driver driver;
  private final boolean allowOutsideFiles;
  private @Nullable QemuNbd server;
  private List<Path> files = List.of();
  private Stamps atStart = new Stamps(files);
  private long size;
  private boolean unflushed;
  private boolean closed;

  Export(Path name, Image file, Driver driver, boolean allowOutsideFiles) throws IOException {
    this.name = name;
    this.file = file;
    this.driver = driver;
    this.allowOutsideFiles = allowOutsideFiles;
  }

  synchronized long size() throws IOException {
    reader();
    return size;
  }

  synchronized List<Path> files() {
    return files;
  }

  /** qemu-nbd reads a file's tables once, and its locks keep out no cp. */
  private QemuNbd reader() throws IOException {
    if (server != null && !server.isWritable() && atStart.showWrite()) {
      stop();
    }
    return server == null ? switchTo(false) : server;
  }

  /** Read anew for each program that is started, as the files may have changed meanwhile. */
  Layer layer() throws IOException {
    file.requireNotReplaced();
    if (!Files.exists(file.path())) {
      throw new ImageException(name + " was moved or deleted; copy out what you need");
    }
    return Layer.read(file, driver, allowOutsideFiles);
  }

  synchronized QemuNbd start(Layer layer, boolean writable) throws IOException {
    if (closed) {
      throw new ImageException(name + " is closed, as mbrfs is ending; run it again");
    }
    files = layer.files();
    atStart = new Stamps(files);
    QemuNbd started = QemuNbd.start(name, layer, writable);
    server = started;
    size = started.client().size();
    return started;
  }

  /** Starts qemu-nbd anew if it is not running that way. A failure leaves the image readable. */
  synchronized QemuNbd switchTo(boolean writable) throws IOException {
    if (server != null && server.isWritable() == writable) {
      return server;
    }
    Layer layer = layer();
    stop();
    long deadline = System.nanoTime() + GRACE.toNanos();
    while (true) {
      try {
        return start(layer, writable);
      } catch (ImageException e) {
        if (e.reason() != Reason.LOCKED || System.nanoTime() > deadline) {
          throw e;
        }
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }

  /** A qemu-nbd that has died is not replaced, since writes may have gone with it. */
  synchronized void read(Request request) throws IOException {
    send(reader(), request, false);
  }

  synchronized long ask(Question question) throws IOException {
    long[] answer = {0};
    read(client -> answer[0] = question.putTo(client));
    return answer[0];
  }

  synchronized void write(Request request) throws IOException {
    QemuNbd writer = switchTo(true);
    unflushed = true;
    send(writer, request, true);
  }

  synchronized void flush() throws IOException {
    if (unflushed && server != null) {
      send(server, NbdClient::flush, true);
      unflushed = false;
    }
  }

  private void send(QemuNbd to, Request request, boolean writing) throws IOException {
    try {
      request.sendTo(to.client());
    } catch (NbdClient.Failure e) {
      // Some of QEMU's drivers give every failure to allocate the same number.
      if (e.isLackOfSpace() || writing && isNearlyFull()) {
        throw new IOException("No space left on device", e);
      }
      throw new ImageException(
          ("QEMU cannot " + (writing ? "write " : "read ") + name + " (" + e.getMessage() + ");")
              + " check it with qemu-img check, and the disk that holds it");
    } catch (IOException e) {
      throw lost();
    }
  }

  private boolean isNearlyFull() {
    return Files.isRegularFile(file.path()) && file.path().toFile().getUsableSpace() < NEARLY_FULL;
  }

  private ImageException lost() {
    return new ImageException(
        ("the qemu-nbd that served " + name + " has ended")
            + (unflushed ? ", and writes since the last sync may be lost" : "")
            + "; check the image with qemu-img check, and open it again");
  }

  synchronized void resize(long length) throws IOException {
    Layer layer = layer();
    stop();
    List<String> command =
        List.of(
            "qemu-img",
            "resize",
            "-q",
            "--shrink",
            "-f",
            driver.word(),
            layer.argument(),
            Long.toString(length));
    Program resizer = new Program(command, Redirect.PIPE);
    if (resizer.await() != 0) {
      String said = resizer.complaint().replace(layer.argument(), name.toString());
      throw said.contains("No space left")
          ? new IOException(said)
          : new ImageException("cannot resize " + name + ": " + said + "; resize a raw copy");
    }
    switchTo(true);
  }

  private void stop() throws IOException {
    QemuNbd running = server;
    if (running != null) {
      try {
        flush();
      } finally {
        server = null;
        unflushed = false;
        running.stop();
      }
    }
  }

  /** Returns once the file is whole and unlocked. */
  synchronized void close() throws IOException {
    closed = true;
    stop();
  }
}
