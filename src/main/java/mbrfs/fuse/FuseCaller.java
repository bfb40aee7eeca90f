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
    try {
      Path file = Path.of("/proc", Long.toString(pid()), "cmdline");
      String first = Files.readString(file, StandardCharsets.ISO_8859_1).split("\0", 2)[0];
      return first.substring(first.lastIndexOf('/') + 1);
    } catch (IOException e) {
      return "";
    }
  }

  @Override
  public boolean hasGivenUp() {
    return Library.REQUEST.interrupted() != 0;
  }
}
