package mbrfs.fuse;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import jnr.ffi.Pointer;
import jnr.ffi.Struct;
import ru.serce.jnrfuse.struct.FuseFileInfo;

/** What is open, by the number that libfuse hands back with each request. */
final class OpenFiles<T> {
  /** Of fh, in a fuse_file_info. */
  private static final int NUMBER_OFFSET = 24;

  /** Files and directories share them, so that a release needs no more than its number. */
  private static final AtomicLong NUMBERS = new AtomicLong();

  private final Map<Long, T> open = new ConcurrentHashMap<>();

  void add(FuseFileInfo info, T file) {
    info.fh.set(add(file));
  }

  long add(T file) {
    long number = NUMBERS.incrementAndGet();
    open.put(number, file);
    return number;
  }

  T get(FuseFileInfo info) {
    return get(Struct.getMemory(info));
  }

  T get(Pointer info) {
    return Objects.requireNonNull(open.get(info.getLong(NUMBER_OFFSET)));
  }

  Optional<T> find(long number) {
    return Optional.ofNullable(open.get(number));
  }

  Stream<T> all() {
    return open.values().stream();
  }

  void remove(FuseFileInfo info) {
    remove(info.fh.get());
  }

  T remove(long number) {
    return Objects.requireNonNull(open.remove(number));
  }
}
