package mbrfs.fuse;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import mbrfs.tree.Refusal;
import mbrfs.tree.Tree;

/** Ends a mount from outside its process. */
public final class Unmounter {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final long POLL_NANOS = 2_000_000;
  private static final long UNKNOWN_PID = 0;

  private Unmounter() {}

  /** Returns once the data is on the disk and the process has let go of the image. */
  public static void unmount(Path given) throws IOException, MountException {
    unmount(given, notice -> {});
  }

  /** The same, with the mount's last words, such as where temporary files were saved. */
  public static void unmount(Path given, Consumer<String> notices)
      throws IOException, MountException {
    Path directory = MountPoint.real(given);
    if (!MountTable.isOursAt(directory)) {
      throw new MountException(given + " is not an mbrfs mount; findmnt -t fuse.mbrfs lists them");
    }
    if (MountPoint.isDead(directory)) {
      detach(directory, true);
      return;
    }
    long pid = UNKNOWN_PID;
    IOException syncFailure = null;
    try (FileChannel file = FileChannel.open(directory.resolve(Tree.PID_FILE))) {
      ByteBuffer text = ByteBuffer.allocate(32);
      file.read(text);
      pid = Long.parseLong(StandardCharsets.US_ASCII.decode(text.flip()).toString().strip());
      // Through the mount, so that a failure to write reaches this user and not just the log.
      file.force(false);
    } catch (IOException e) {
      // Root may unmount another user's mount, but not look into it.
      syncFailure = e instanceof AccessDeniedException ? null : e;
    }
    // From another PID namespace, the number may be some other process's.
    boolean visible = Processes.file(pid, "cmdline").contains("mbrfs");
    String saved = saveLeftovers(directory);
    detach(directory, false);
    saved.lines().forEach(notices);
    if (visible) {
      awaitExit(pid);
    }
    if (syncFailure != null) {
      throw new MountException(
          "unmounted, but the last writes may be lost: " + Refusal.of(syncFailure).getMessage());
    }
  }

  /** Before the unmount, so that files that cannot be saved are still there to copy. */
  private static String saveLeftovers(Path directory) throws IOException, MountException {
    try {
      return Files.readString(directory.resolve(Tree.SAVED_FILE));
    } catch (AccessDeniedException | NoSuchFileException e) {
      // Another user's mount saves them as it ends. An earlier version's has no such file.
      return "";
    } catch (IOException e) {
      String reason = Files.readString(directory.resolve(Tree.LAST_ERROR)).strip();
      throw new MountException(
          directory + " stays mounted, since " + reason.replace(Tree.SAVED_FILE + ": ", ""));
    }
  }

  /** A lazy detach succeeds while files are open. */
  static void detach(Path directory, boolean lazily) throws IOException, MountException {
    List<String> command = new ArrayList<>();
    if (isOnPath("fusermount")) {
      command.addAll(List.of("fusermount", lazily ? "-uz" : "-u"));
    } else {
      command.addAll(lazily ? List.of("umount", "-l") : List.of("umount"));
    }
    command.add(directory.toString());
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try {
      if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        process.destroyForcibly();
        throw new MountException(command.get(0) + " hangs on " + directory + "; try umount -l");
      }
    } catch (InterruptedException e) {
      throw new IOException(e);
    }
    if (process.exitValue() != 0) {
      String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      throw new MountException(
          said.contains("busy")
              ? directory
                  + " is busy, and stays mounted; leave the directory, close its files (fuser -vm"
                  + " shows who has them) and try again"
              : said.strip() + "; unmount it as the user who mounted it");
    }
  }

  static boolean isOnPath(String program) {
    for (String directory : System.getenv().getOrDefault("PATH", "").split(":", -1)) {
      if (new File(directory, program).canExecute()) {
        return true;
      }
    }
    return false;
  }

  private static void awaitExit(long pid) throws MountException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (Processes.hasOpenFiles(pid)) {
      if (System.nanoTime() > deadline) {
        throw new MountException(
            "unmounted, but process "
                + pid
                + " still has the image; a container may be holding the mount");
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
  }
}
