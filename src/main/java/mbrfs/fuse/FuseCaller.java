package mbrfs.fuse;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import jnr.ffi.LibraryLoader;
import jnr.ffi.Pointer;
import mbrfs.tree.Caller;
import ru.serce.jnrfuse.struct.FuseContext;

/** The process whose request the current libfuse thread is serving. */
public final class FuseCaller implements Caller {
  /** SIGCHLD, SIGCONT, SIGURG, SIGPROF and SIGWINCH, as bits of a mask. */
  private static final long HARMLESS = 1L << 16 | 1L << 17 | 1L << 22 | 1L << 26 | 1L << 27;

  /** Public because jnr-ffi implements it from another class loader. */
  public interface Request {
    Pointer context();

    int interrupted();
  }

  /** Bound at first use, since most requests do not care who sent them. */
  private static final class Library {
    static final Request REQUEST =
        LibraryLoader.create(Request.class)
            .map("context", "fuse_get_context")
            .map("interrupted", "fuse_interrupted")
            .load("libfuse.so.2");
  }

  @Override
  public long pid() {
    return FuseContext.of(Library.REQUEST.context()).pid.get();
  }

  @Override
  public String program() {
    String first = procFile("cmdline").split("\0", 2)[0];
    return first.substring(first.lastIndexOf('/') + 1);
  }

  /** The kernel interrupts for any signal, and would not restart the call after a harmless one. */
  @Override
  public boolean hasGivenUp() {
    if (Library.REQUEST.interrupted() == 0) {
      return false;
    }
    String status = procFile("status");
    return status.isEmpty()
        || status
            .lines()
            .filter(line -> line.startsWith("SigPnd:") || line.startsWith("ShdPnd:"))
            .anyMatch(
                line -> (Long.parseUnsignedLong(line.substring(7).strip(), 16) & ~HARMLESS) != 0);
  }

  /** Empty for a process that we cannot see. */
  private String procFile(String name) {
    try {
      return Files.readString(
          Path.of("/proc", Long.toString(pid()), name), StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      return "";
    }
  }
}
