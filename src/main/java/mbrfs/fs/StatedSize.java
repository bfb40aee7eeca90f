package mbrfs.fs;

import java.io.IOException;
import java.util.OptionalLong;
import mbrfs.disk.Disk;

/** How many bytes a file system says that it has. */
public final class StatedSize {
  /** More is damage, and sums with it could overflow. */
  private static final long MAX_BYTES = 1L << 60;

  private StatedSize() {}

  /** Empty where it does not say, as LUKS does not. */
  public static OptionalLong of(FileSystem found, Disk disk, long start) throws IOException {
    return Probes.atStart(Window.of(disk, start, disk.size() - start)).stream()
        .filter(signature -> signature.fileSystem().name().equals(found.name()))
        .mapToLong(Signature::bytes)
        .filter(bytes -> bytes > 0)
        .findFirst();
  }

  /** 0 where the numbers make no size. */
  static long product(long count, long unit) {
    return count > 0 && unit > 0 && count <= MAX_BYTES / unit ? count * unit : 0;
  }

  /** 0 where it would be absurd. */
  static long power(long shift) {
    return shift >= 0 && shift < Integer.SIZE ? 1L << shift : 0;
  }
}
