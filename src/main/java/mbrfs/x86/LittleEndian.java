package mbrfs.x86;

/** Unsigned numbers of 1, 2 or 4 bytes in an array. */
final class LittleEndian {
  private LittleEndian() {}

  static int get(byte[] bytes, int at, int size) {
    if (size == 1) {
      return bytes[at] & 0xff;
    }
    int low = bytes[at] & 0xff | (bytes[at + 1] & 0xff) << 8;
    return size == 2 ? low : low | (bytes[at + 2] & 0xff) << 16 | bytes[at + 3] << 24;
  }

  /** Fills a range with a value, as often as that fits. */
  static void repeat(byte[] bytes, int at, int length, int size, int value) {
    put(bytes, at, size, value);
    for (int done = size; done < length; done *= 2) {
      System.arraycopy(bytes, at, bytes, at + done, Math.min(done, length - done));
    }
  }

  static void put(byte[] bytes, int at, int size, int value) {
    bytes[at] = (byte) value;
    if (size > 1) {
      bytes[at + 1] = (byte) (value >> 8);
    }
    if (size > 2) {
      bytes[at + 2] = (byte) (value >> 16);
      bytes[at + 3] = (byte) (value >> 24);
    }
  }
}
