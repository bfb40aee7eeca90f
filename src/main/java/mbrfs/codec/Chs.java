package mbrfs.codec;

import java.nio.ByteBuffer;

/** A cylinder (10 bits), head (8 bits) and sector (6 bits, counted from 1). */
public record Chs(int cylinder, int head, int sector) {
  public static final int LAST_CYLINDER = 1023;
  public static final Chs ZERO = new Chs(0, 0, 0);

  static Chs decode(Bytes bytes, int offset) {
    int packed = bytes.u8(offset + 1);
    return new Chs((packed & 0xc0) << 2 | bytes.u8(offset + 2), bytes.u8(offset), packed & 0x3f);
  }

  void encode(ByteBuffer into) {
    into.put((byte) head).put((byte) (cylinder >> 2 & 0xc0 | sector)).put((byte) cylinder);
  }

  /** Whether it says "use the LBA": tools write zeros or the last cylinder for that. */
  public boolean isPlaceholder() {
    return sector == 0 || cylinder == LAST_CYLINDER;
  }

  @Override
  public String toString() {
    return cylinder + "/" + head + "/" + sector;
  }
}
