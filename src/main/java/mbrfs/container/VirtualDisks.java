package mbrfs.container;

import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The virtual disks that are open. Each qemu-nbd would end soon after this process by itself, but
 * whoever waited for us may want the file at once.
 */
public final class VirtualDisks {
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Set<VirtualDisk> OPEN = ConcurrentHashMap.newKeySet();
  private static final AtomicBoolean HOOKED = new AtomicBoolean();
  private static volatile boolean leftToCaller;

  private VirtualDisks() {}

  static void add(VirtualDisk disk) {
    OPEN.add(disk);
    if (!HOOKED.getAndSet(true)) {
      Runtime.getRuntime().addShutdownHook(new Thread(VirtualDisks::atExit));
    }
  }

  static void remove(VirtualDisk disk) {
    OPEN.remove(disk);
  }

  /** For a caller that still writes while the process exits, and then calls {@link #closeAll}. */
  public static void keepOpenAtExit() {
    leftToCaller = true;
  }

  /** Returns once every file is whole and unlocked. */
  public static void closeAll() throws IOException {
    IOException failure = null;
    for (VirtualDisk disk : OPEN) {
      try {
        disk.close();
      } catch (IOException e) {
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  private static void atExit() {
    if (!leftToCaller && !OPEN.isEmpty()) {
      CompletableFuture.runAsync(VirtualDisks::closeAbandoned)
          .completeOnTimeout(null, PATIENCE.toSeconds(), TimeUnit.SECONDS)
          .join();
    }
  }

  private static void closeAbandoned() {
    try {
      closeAll();
    } catch (IOException e) {
      // Only a signal leaves a written disk open, and the exit code then tells of a failure.
    }
  }
}
