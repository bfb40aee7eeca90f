package mbrfs.container;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import mbrfs.disk.ImageException;
import mbrfs.disk.ImageException.Reason;

/** A running qemu-nbd, and the only connection to it. */
record QemuNbd(Program keeper, NbdClient client, boolean isWritable) {
  /**
   * Makes the socket's folder, runs qemu-nbd, and cleans up. qemu-nbd ends with its connection, but
   * we may be killed before there is one, so the end of standard input ends it too. TERM is sent
   * again and again, since qemu-nbd forgets one that comes while it starts.
   */
  private static final String KEEPER =
      """
      trap '' HUP INT PIPE TERM
      folder=$(mktemp -d "$1/mbrfs.XXXXXXXX" 2>/dev/null || mktemp -d /tmp/mbrfs.XXXXXXXX) || exit
      shift
      exec 3<&0
      qemu-nbd --socket="$folder/nbd" "$@" >/dev/null 3<&- &
      server=$!
      echo "$folder"
      { read -r _ <&3; while kill $server; do sleep 0.1; done; } >/dev/null 2>&1 &
      exec 2>/dev/null
      wait $server
      status=$?
      kill -KILL $!
      wait
      rm -rf "$folder"
      exit $status
      """;

  /** What leaves room for the folder and the socket in the 108 bytes of an address. */
  private static final String SHORT_PATH = "[ -~]{1,80}";

  private static final long POLL_NANOS = 1_000_000;

  static QemuNbd start(Path name, Layer layer, boolean writable) throws IOException {
    String temporary = Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath().toString();
    List<String> command = new ArrayList<>(List.of("sh", "-c", KEEPER, "sh"));
    command.add(temporary.matches(SHORT_PATH) ? temporary : "/tmp");
    command.addAll(List.of("-f", layer.driver().word()));
    command.add(writable ? "--discard=unmap" : "--read-only");
    command.add(layer.argument());
    Program keeper = new Program(command, Redirect.PIPE);
    try {
      return new QemuNbd(keeper, connect(keeper.process()), writable);
    } catch (IOException e) {
      dismiss(keeper);
      throw refusal(name, keeper.complaint().replace(layer.argument(), name.toString()), writable);
    }
  }

  private static NbdClient connect(Process keeper) throws IOException {
    Path folder;
    try (BufferedReader output = keeper.inputReader(StandardCharsets.UTF_8)) {
      String line = output.readLine();
      if (line == null) {
        throw new IOException("no folder was made");
      }
      folder = Path.of(line);
    }
    Path socket = folder.resolve("nbd");
    SocketChannel channel = awaitListener(keeper, socket);
    try {
      NbdClient client = new NbdClient(channel);
      // Now, so that nobody else can connect, and nothing is left if the keeper is killed as well.
      Files.deleteIfExists(socket);
      Files.deleteIfExists(folder);
      return client;
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private static SocketChannel awaitListener(Process keeper, Path socket) throws IOException {
    while (true) {
      boolean bound = Files.exists(socket);
      try {
        return SocketChannel.open(UnixDomainSocketAddress.of(socket));
      } catch (IOException e) {
        boolean early = !bound || e instanceof ConnectException;
        if (!early || !keeper.isAlive()) {
          throw e;
        }
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }

  /** Takes what one of QEMU's programs said when it could not open an image. */
  static ImageException refusal(Path name, String said, boolean writing) {
    if (said.matches(".*Failed to (get .*\" lock|lock byte).*")) {
      return new ImageException(
          Reason.LOCKED, name + " is in use by QEMU or another mbrfs; end that one, or use a copy");
    }
    String reason = said.replaceFirst("^qemu-\\w+: (Failed to blk_new_open '.*?': )?", "");
    String readOnly =
        "Permission denied|Read-only file|not permitted|read/write|must be read only|No write";
    if (writing && reason.matches(".*(" + readOnly + ").*")) {
      return new ImageException(
          Reason.NOT_WRITABLE,
          "QEMU cannot write " + name + ": " + reason + "; to change it, mend that or use a copy");
    }
    return new ImageException(
        "QEMU cannot open " + name + ": " + reason + "; check it with qemu-img check");
  }

  /** Returns once qemu-nbd has ended. */
  void stop() throws IOException {
    try {
      client.close();
      keeper.await();
    } catch (IOException e) {
      dismiss(keeper);
    }
  }

  private static void dismiss(Program keeper) throws IOException {
    // A line, since fusermount may have inherited the pipe, which would then not end.
    try (OutputStream input = keeper.process().getOutputStream()) {
      input.write('\n');
    } catch (IOException e) {
      // It has ended by itself.
    }
    keeper.await();
  }
}
