package mbrfs.fuse;

import jnr.ffi.LastError;
import jnr.ffi.LibraryLoader;
import jnr.ffi.Pointer;
import jnr.ffi.Runtime;
import ru.serce.jnrfuse.struct.FuseOperations;

/** The functions of libfuse and libc that jnr-fuse does not bind. A {@code long} is an address. */
final class Native {
  /** Public because jnr-ffi implements it from another class loader. */
  public interface Calls {
    long setup(
        int argc,
        String[] argv,
        FuseOperations operations,
        long operationsSize,
        long mountPointOut,
        long threadedOut,
        long userData);

    long session(long fuse);

    long nextChannel(long session, long previous);

    long newChannel(int fd);

    void destroyChannel(long channel);

    int channelFd(long channel);

    void process(long session, long request, long length, long channel);

    /** Has no caller here, but was released. */
    Pointer context();

    int interrupted();

    int getuid();

    int getgid();

    int setsid();

    int open(String path, int flags, int mode);

    long read(int fd, long buffer, long length);

    long write(int fd, long buffer, long length);

    long write(int fd, byte[] buffer, long length);

    int pipe2(long descriptorsOut, int flags);

    int poll(long descriptors, long count, int timeoutMillis);

    int fcntl(int fd, int command, int argument);

    int dup2(int from, int to);

    int close(int fd);

    int kill(int pid, int signal);
  }

  // libc's functions are found through libfuse, which links to it.
  static final Calls CALLS =
      LibraryLoader.create(Calls.class)
          .map("setup", "fuse_setup")
          .map("session", "fuse_get_session")
          .map("nextChannel", "fuse_session_next_chan")
          .map("newChannel", "fuse_kern_chan_new")
          .map("channelFd", "fuse_chan_fd")
          .map("process", "fuse_session_process")
          .map("destroyChannel", "fuse_chan_destroy")
          .map("context", "fuse_get_context")
          .map("interrupted", "fuse_interrupted")
          .failImmediately()
          .load("libfuse.so.2");

  private Native() {}

  static int errno() {
    return LastError.getLastError(Runtime.getSystemRuntime());
  }
}
