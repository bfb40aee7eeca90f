package mbrfs.fuse;

import java.io.File;
import mbrfs.tree.StateFolder;

/**
 * Sends this process into the background. A JVM cannot fork, and a second one would double the time
 * to mount. So the launcher starts the only one as its child, and exits on a signal from it.
 */
public final class Daemon {
  private static final String LAUNCHER_PID = "mbrfs.launcher";
  private static final int SIGUSR1 = 10;
  private static final int WRITE_CREATE_APPEND = 0x441;
  private static final int PRIVATE_MODE = 0x180;
  private static final long MAX_LOG_BYTES = 1 << 20;

  private Daemon() {}

  /** Whether a launcher is waiting for {@link #detach}. */
  public static boolean isPossible() {
    return Integer.getInteger(LAUNCHER_PID) != null;
  }

  /** From here on, output goes to the log, or nowhere if that cannot be written. */
  public static void detach() {
    Native.Calls libc = Native.CALLS;
    int log = libc.open(prepareLog().getPath(), WRITE_CREATE_APPEND, PRIVATE_MODE);
    if (log < 0) {
      log = libc.open("/dev/null", WRITE_CREATE_APPEND, 0);
    }
    System.err.flush();
    libc.dup2(log, 1);
    libc.dup2(log, 2);
    libc.close(log);
    libc.setsid();
    libc.kill(Integer.parseInt(System.getProperty(LAUNCHER_PID)), SIGUSR1);
  }

  private static File prepareLog() {
    File directory = StateFolder.path().toFile();
    directory.mkdirs();
    File log = new File(directory, "mbrfs.log");
    if (log.length() > MAX_LOG_BYTES) {
      log.renameTo(new File(directory, "mbrfs.log.old"));
    }
    return log;
  }
}
