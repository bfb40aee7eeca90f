package mbrfs.disk;

import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.reflect.Field;
import jnr.ffi.LastError;
import jnr.ffi.LibraryLoader;
import jnr.ffi.Runtime;
import jnr.ffi.types.int64_t;

/** The system calls that Java lacks. Loaded at first use, since that takes a tenth of a second. */
final class Libc {
  /** Public because jnr-ffi implements it from another class loader. */
  public interface Calls {
    int open(String path, int flags);

    int close(int fd);

    String strerror(int errno);

    int fallocate64(int fd, int mode, @int64_t long offset, @int64_t long length);

    @int64_t
    long lseek64(int fd, @int64_t long offset, int whence);
  }

  static final Calls CALLS = LibraryLoader.create(Calls.class).load("c");

  private Libc() {}

  static int errno() {
    return LastError.getLastError(Runtime.getRuntime(CALLS));
  }

  /** The number behind a descriptor. The jar's manifest opens java.io for this. */
  static int number(FileDescriptor descriptor) throws IOException {
    try {
      Field field = FileDescriptor.class.getDeclaredField("fd");
      field.setAccessible(true);
      return field.getInt(descriptor);
    } catch (ReflectiveOperationException e) {
      throw new IOException("this Java does not reveal file descriptors", e);
    }
  }
}
