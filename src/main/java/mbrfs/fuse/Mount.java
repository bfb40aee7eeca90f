package mbrfs.fuse;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import mbrfs.tree.Tree;
import org.jspecify.annotations.Nullable;

/** A tree that this process serves on a directory. */
public final class Mount {
  private static final Path DEVICE = Path.of("/dev/fuse");

  private final Path directory;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private boolean started;

  /** Native code holds the only other references to them, which the collector does not see. */
  private @Nullable Callbacks callbacks;

  /** The directory comes from {@link MountPoint#check}. */
  public Mount(Path directory) {
    this.directory = directory;
  }

  /** Returns once the kernel has taken the mount, from when on every request is answered. */
  public synchronized void start(Tree tree, Path image, MountOptions options)
      throws IOException, MountException {
    if (ended.isDone()) {
      throw new MountException("interrupted before it was mounted; mount it again");
    }
    requireDevice();
    callbacks = callbacks(tree, directory, options);
    requireHelper(options);
    boolean created = MountPoint.create(directory);
    Optional<Connection> connection =
        Connection.open(options.arguments(image, directory), callbacks);
    if (connection.isEmpty()) {
      if (created) {
        Files.delete(directory);
      }
      throw new MountException(
          "the system refused the mount; in a container, allow it (docker run --cap-add SYS_ADMIN)"
              + " or use mbrfs ls, cat and write, which need no mount");
    }
    started = true;
    RequestLoop.start(connection.get(), ended);
  }

  /** Loads all that a mount needs, and mounts nothing. */
  public static void preload(Tree tree) throws MountException {
    callbacks(tree, Path.of(""), MountOptions.parse(List.of(), false));
  }

  /** Waits until someone unmounts it. */
  public void awaitEnd() {
    ended.join();
  }

  /** Takes it out of the directory tree, also while files are open. May be called again. */
  public synchronized void stop() throws IOException, MountException {
    if (!started) {
      ended.complete(null);
    } else if (!ended.isDone() && MountTable.isOursAt(directory)) {
      Unmounter.detach(directory, true);
    }
  }

  private static void requireDevice() throws MountException {
    String otherwise = ", or use mbrfs ls, cat and write, which need no FUSE";
    if (!Files.exists(DEVICE)) {
      throw new MountException(
          "there is no /dev/fuse; run modprobe fuse (for a container: --device /dev/fuse)"
              + otherwise);
    }
    try {
      new RandomAccessFile(DEVICE.toFile(), "rw").close();
    } catch (IOException e) {
      throw new MountException(
          "cannot open " + e.getMessage() + "; have root allow it" + otherwise);
    }
  }

  private static Callbacks callbacks(Tree tree, Path directory, MountOptions options)
      throws MountException {
    try {
      return new Callbacks(tree, directory, options);
    } catch (LinkageError e) {
      throw new MountException(
          String.valueOf(e.getMessage()).contains("libfuse")
              ? "libfuse 2 is not installed; install the packages libfuse2 (libfuse2t64 on newer"
                  + " systems) and fuse3"
              : "cannot unpack and load a native library in "
                  + System.getProperty("java.io.tmpdir")
                  + "; set TMPDIR to a directory in which you may write and run programs");
    }
  }

  /** Only root mounts without fusermount. */
  private static void requireHelper(MountOptions options) throws IOException, MountException {
    if (Native.CALLS.getuid() == 0) {
      return;
    }
    if (!Unmounter.isOnPath("fusermount")) {
      throw new MountException("fusermount is not installed; install the package fuse3");
    }
    Path settings = Path.of("/etc/fuse.conf");
    if (options.isShared()
        && Files.isReadable(settings)
        && Files.readAllLines(settings).stream()
            .noneMatch(l -> l.strip().equals("user_allow_other"))) {
      throw new MountException(
          "only root may share a mount here; have root add user_allow_other to " + settings);
    }
  }
}
