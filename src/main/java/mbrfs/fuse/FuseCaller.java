package mbrfs.fuse;

import mbrfs.tree.Caller;

/** The process whose request the current libfuse thread is serving. */
public final class FuseCaller implements Caller {
  @Override
  public long pid() {
    return Request.callersThread();
  }

  @Override
  public long process() {
    return Processes.identity(pid());
  }

  @Override
  public String program() {
    String first = Processes.file(pid(), "cmdline").split("\0", 2)[0];
    return first.substring(first.lastIndexOf('/') + 1);
  }

  @Override
  public boolean overridesPermissions() {
    return Request.callersUser() == 0;
  }

  /** The kernel interrupts for any signal, and never restarts a call that was answered EINTR. */
  @Override
  public boolean hasGivenUp() {
    // libfuse has no request in hand during a seek.
    return !Request.current().is(Request.LSEEK)
        && Native.CALLS.interrupted() != 0
        && Signals.askToEnd(Processes.file(pid(), "status"));
  }
}
