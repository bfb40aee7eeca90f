package mbrfs.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import mbrfs.container.VirtualDisks;
import mbrfs.fuse.Mount;
import mbrfs.fuse.MountException;
import mbrfs.tree.Tree;
import org.slf4j.LoggerFactory;

/** The last steps of a mount's process, taken once, after an unmount or a signal. */
final class MountEnd {
  private interface Step {
    void run() throws IOException, MountException;
  }

  /** A signal ends the process after this time, whatever it is waiting for. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private static final int OUT_OF_PATIENCE = -1;

  private final Mount mount;
  private final Tree tree;
  private final Path mountPoint;
  private final AtomicBoolean begun = new AtomicBoolean();
  private final CompletableFuture<Integer> status = new CompletableFuture<>();

  MountEnd(Mount mount, Tree tree, Path mountPoint) {
    this.mount = mount;
    this.tree = tree;
    this.mountPoint = mountPoint;
    VirtualDisks.keepOpenAtExit();
  }

  /** Returns the exit code, however long a slow disk takes. */
  int afterUnmount() {
    finish();
    return status.join();
  }

  /** Halts, since the JVM would give a clean end by Ctrl-C or SIGTERM the signal's exit code. */
  void atExit() {
    int code = Exit.ERROR;
    try {
      new Thread(this::finish, "end").start();
      code =
          status.completeOnTimeout(OUT_OF_PATIENCE, PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
      if (code == OUT_OF_PATIENCE) {
        code =
            Terminal.fail(
                ("ended without waiting more than " + PATIENCE.toSeconds() + " s for the system; ")
                    + ("run sync, and mbrfs unmount " + mountPoint + " if that is still mounted"));
      }
    } finally {
      Runtime.getRuntime().halt(code);
    }
  }

  private void finish() {
    if (begun.getAndSet(true)) {
      return;
    }
    boolean clean = false;
    try {
      // Each step is taken whatever became of the one before.
      boolean stopped = attempt(mount::stop);
      boolean saved = attempt(this::saveLeftovers);
      boolean synced = attempt(tree::shutDown);
      clean = attempt(VirtualDisks::closeAll) && synced && stopped && saved;
      if (clean) {
        LoggerFactory.getLogger("mbrfs").info("{} is unmounted", mountPoint);
      }
    } finally {
      status.complete(clean ? Exit.SUCCESS : Exit.ERROR);
    }
  }

  private void saveLeftovers() throws IOException {
    tree.aftermath().forEach(Terminal::tell);
    tree.saveLeftovers().ifPresent(Terminal::tell);
  }

  private static boolean attempt(Step step) {
    try {
      step.run();
      return true;
    } catch (IOException | MountException | RuntimeException | Error e) {
      Terminal.tell(Main.describe(e));
      return false;
    }
  }
}
