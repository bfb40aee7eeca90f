package mbrfs.disk;

import com.kenai.jffi.ArrayFlags;
import com.kenai.jffi.Function;
import com.kenai.jffi.HeapInvocationBuffer;
import com.kenai.jffi.Invoker;
import com.kenai.jffi.LastError;
import com.kenai.jffi.Library;
import com.kenai.jffi.MemoryIO;
import com.kenai.jffi.Type;
import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;
import jnr.ffi.types.int64_t;

/**
 * The system calls that Java lacks. They are bound at first use, and by jffi alone, since the
 * classes that jnr-ffi would generate take longer than most commands' work. Where native code
 * cannot be loaded, each throws a {@link LinkageError}.
 */
final class Libc {
  /** Some of the same calls, for jnr-ffi to bind. Has no caller here, but was released. */
  public interface Calls {
    int open(String path, int flags);

    int close(int fd);

    int fallocate64(int fd, int mode, @int64_t long offset, @int64_t long length);
  }

  private static final Function OPEN = bind("open", Type.SINT, Type.POINTER, Type.SINT);
  private static final Function CLOSE = bind("close", Type.SINT, Type.SINT);
  private static final Function STRERROR = bind("strerror", Type.POINTER, Type.SINT);
  private static final Function FALLOCATE =
      bind("fallocate64", Type.SINT, Type.SINT, Type.SINT, Type.SINT64, Type.SINT64);
  private static final Function LSEEK =
      bind("lseek64", Type.SINT64, Type.SINT, Type.SINT64, Type.SINT);

  private Libc() {}

  private static Function bind(String name, Type result, Type... parameters) {
    long address = Library.getDefault().getSymbolAddress(name);
    if (address == 0 && name.endsWith("64")) {
      // musl's offsets always have 64 bits, so it has only the plain names.
      return bind(name.substring(0, name.length() - 2), result, parameters);
    }
    if (address == 0) {
      throw new UnsatisfiedLinkError("the C library has no " + name);
    }
    return new Function(address, result, parameters);
  }

  static int open(String path, int flags) {
    byte[] name = (path + '\0').getBytes(StandardCharsets.UTF_8);
    HeapInvocationBuffer arguments = new HeapInvocationBuffer(OPEN);
    arguments.putArray(name, 0, name.length, ArrayFlags.IN);
    arguments.putInt(flags);
    return Invoker.getInstance().invokeInt(OPEN, arguments);
  }

  static void close(int fd) {
    Invoker.getInstance().invokeInt(CLOSE, startingWith(CLOSE, fd));
  }

  static String strerror(int errno) {
    long text = Invoker.getInstance().invokeAddress(STRERROR, startingWith(STRERROR, errno));
    return new String(
        MemoryIO.getInstance().getZeroTerminatedByteArray(text), StandardCharsets.UTF_8);
  }

  static int fallocate(int fd, int mode, long offset, long length) {
    HeapInvocationBuffer arguments = startingWith(FALLOCATE, fd);
    arguments.putInt(mode);
    arguments.putLong(offset);
    arguments.putLong(length);
    return Invoker.getInstance().invokeInt(FALLOCATE, arguments);
  }

  static long lseek(int fd, long offset, int whence) {
    HeapInvocationBuffer arguments = startingWith(LSEEK, fd);
    arguments.putLong(offset);
    arguments.putInt(whence);
    return Invoker.getInstance().invokeLong(LSEEK, arguments);
  }

  private static HeapInvocationBuffer startingWith(Function function, int first) {
    HeapInvocationBuffer arguments = new HeapInvocationBuffer(function);
    arguments.putInt(first);
    return arguments;
  }

  static int errno() {
    return LastError.getInstance().get();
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
