package mbrfs.fs.ext;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;
import mbrfs.codec.Names;

/** A view of bytes from the disk, with unsigned little-endian fields. Slices copy nothing. */
final class Struct {
  private final ByteBuffer bytes;

  Struct(ByteBuffer bytes) {
    this.bytes = bytes.slice().order(ByteOrder.LITTLE_ENDIAN);
  }

  static Struct ofInt(long value) {
    return new Struct(ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt(0, (int) value));
  }

  int length() {
    return bytes.capacity();
  }

  int u8(int at) {
    return Byte.toUnsignedInt(bytes.get(at));
  }

  int u16(int at) {
    return Short.toUnsignedInt(bytes.getShort(at));
  }

  long u32(int at) {
    return Integer.toUnsignedLong(bytes.getInt(at));
  }

  /** A number whose halves lie apart. It is negative where the top bit is set. */
  long u64(int low, int high) {
    return u32(low) | u32(high) << 32;
  }

  Struct slice(int at, int length) {
    return new Struct(bytes.slice(at, length));
  }

  String name(int at, int length) {
    byte[] name = new byte[length];
    bytes.get(at, name);
    return Names.decode(name, 0, length);
  }

  void copyTo(ByteBuffer into) {
    into.put(bytes.duplicate());
  }

  Struct copy() {
    return new Struct(ByteBuffer.allocate(length()).put(bytes.duplicate()).flip());
  }

  /** A copy in which two bytes are zero, as a checksum's own are while it is computed. */
  Struct without16(int at) {
    Struct copy = copy();
    copy.bytes.putShort(at, (short) 0);
    return copy;
  }

  /** Continues a CRC-32C over four bytes or more. Ext inverts neither the seed nor the result. */
  long crc32c(long seed) {
    // The JDK always starts from all ones. A change to the first word has the effect of a seed.
    CRC32C crc = new CRC32C();
    crc.update(ofInt(u32(0) ^ ~seed).bytes);
    crc.update(bytes.slice(4, length() - 4));
    return crc.getValue() ^ 0xffff_ffffL;
  }

  /** Continues the CRC-16 that guarded group descriptors before metadata_csum. */
  int crc16(int seed) {
    int crc = seed;
    for (int at = 0; at < length(); at++) {
      crc ^= u8(at);
      for (int bit = 0; bit < 8; bit++) {
        crc = crc >>> 1 ^ (crc & 1) * 0xa001;
      }
    }
    return crc;
  }
}
