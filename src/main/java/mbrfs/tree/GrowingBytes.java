package mbrfs.tree;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Bytes in memory that can be lengthened piece by piece in linear time. */
final class GrowingBytes {
  /** All zeros beyond {@link #size}. */
  private byte[] array;

  private int size;

  GrowingBytes(byte[] bytes) {
    this.array = bytes;
    this.size = bytes.length;
  }

  int size() {
    return size;
  }

  void resize(int wanted) {
    if (wanted < size) {
      Arrays.fill(array, wanted, size, (byte) 0);
    }
    if (wanted > array.length) {
      array = Arrays.copyOf(array, Math.max(wanted, 2 * array.length));
    } else if (wanted < array.length / 4) {
      array = Arrays.copyOf(array, 2 * wanted);
    }
    size = wanted;
  }

  void read(long offset, ByteBuffer into) {
    Content.copy(array, size, offset, into);
  }

  /** The range must lie within the size. */
  void write(int offset, ByteBuffer from) {
    from.get(array, offset, from.remaining());
  }

  byte[] toArray() {
    return Arrays.copyOf(array, size);
  }
}
