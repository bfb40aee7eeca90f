package mbrfs.codec;

import java.nio.ByteBuffer;

/** One of the four slots of an MBR or EBR. In an EBR, {@code start} is relative. */
public record Entry(int attributes, Chs first, int type, Chs last, long start, long sectors) {
  public static final int SIZE = 16;
  public static final int ACTIVE = 0x80;
  public static final long MAX_LBA = 0xffff_ffffL;
  public static final Entry EMPTY = new Entry(0, Chs.ZERO, 0, Chs.ZERO, 0, 0);

  public static Entry decode(Bytes bytes, int offset) {
    return new Entry(
        bytes.u8(offset),
        Chs.decode(bytes, offset + 1),
        bytes.u8(offset + 4),
        Chs.decode(bytes, offset + 5),
        bytes.u32(offset + 8),
        bytes.u32(offset + 12));
  }

  void encode(ByteBuffer into) {
    into.put((byte) attributes);
    first.encode(into);
    into.put((byte) type);
    last.encode(into);
    into.putInt((int) start).putInt((int) sectors);
  }

  /** As in Linux, the size alone decides: hybrid ISOs have a partition of type 0. */
  public boolean isUsed() {
    return sectors != 0;
  }

  public boolean isActive() {
    return (attributes & ACTIVE) != 0;
  }

  public boolean hasValidFlag() {
    return attributes == 0 || attributes == ACTIVE;
  }

  public boolean isExtended() {
    return isUsed() && PartitionType.isExtended(type);
  }

  public boolean isProtective() {
    return isUsed() && type == PartitionType.GPT_PROTECTIVE;
  }

  /** Whether its range is only a frame around other partitions. */
  public boolean holdsOthers() {
    return isExtended() || isProtective();
  }

  public Entry withActive(boolean active) {
    return new Entry(active ? ACTIVE : 0, first, type, last, start, sectors);
  }

  public Entry withType(int newType) {
    return new Entry(attributes, first, newType, last, start, sectors);
  }

  /** The same sectors, counted from another EBR. */
  public Entry withStart(long relativeStart) {
    return new Entry(attributes, first, type, last, relativeStart, sectors);
  }

  /** This entry at absolute {@code lba}, in a sector whose starts count from {@code origin}. */
  public Entry placed(long origin, long lba, long count, Geometry geometry) {
    Chs end = count == 0 ? Chs.ZERO : geometry.chs(lba + count - 1);
    return new Entry(attributes, geometry.chs(lba), type, end, lba - origin, count);
  }
}
