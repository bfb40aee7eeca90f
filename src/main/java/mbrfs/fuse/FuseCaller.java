package mbrfs.fuse;

import mbrfs.tree.Caller;
import ru.serce.jnrfuse.struct.FuseContext;

/** The process whose request the current libfuse thread is serving. */
public final class FuseCaller implements Caller {
  /** SIGCHLD, SIGCONT, SIGURG, SIGPROF and SIGWINCH, as bits of a mask. */
  private static final long HARMLESS = 1L << 16 | 1L << 17 | 1L << 22 | 1L << 26 | 1L << 27;

  @Override
  public long pid() {
    return FuseContext.of(Native.CALLS.context()).pid.get();
  }

  @Override
  public String program() {
    String first = Processes.file(pid(), "cmdline").split("\0", 2)[0];
    return first.substring(first.lastIndexOf('/') + 1);
  }

  /** The kernel interrupts for any signal, and would not restart the call after a harmless one. */
  @Override
  public boolean hasGivenUp() {
    if (Native.CALLS.interrupted() == 0) {
      return false;
    }
    String status = Processes.file(pid(), "status");
    return status.isEmpty()
        || status
            .lines()
            .filter(line -> line.startsWith("SigPnd:") || line.startsWith("ShdPnd:"))
            .anyMatch(
                line -> (Long.parseUnsignedLong(line.substring(7).strip(), 16) & ~HARMLESS) != 0);
  }
}
