package mbrfs.fuse;

import jnr.ffi.LibraryLoader;

/** The functions of libc that a server needs and Java lacks. */
final class Native {
  /** Public because jnr-ffi implements it from another class loader. */
  public interface Calls {
    int getuid();

    int getgid();

    int setsid();

    int chdir(String path);

    int open(String path, int flags, int mode);

    int dup2(int from, int to);

    int close(int fd);

    int kill(int pid, int signal);
  }

  static final Calls CALLS = LibraryLoader.create(Calls.class).load("c");

  private Native() {}
}
