package mbrfs.scan;

import static mbrfs.check.VolumeStart.peek;

import java.io.IOException;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;

/** The file $Bitmap, as far as the first sector of its record tells where it lies. */
record NtfsLedger(Disk disk, long start, Bytes head) implements Ledger {
  private static final int ROOT = 5;
  private static final int BITMAP = 6;
  private static final int DATA = 0x80;
  private static final int ATTRIBUTE_HEADER = 64;

  /** A counter stands in for the last two bytes of the sector. */
  private static final int END = 510;

  @Override
  public Use at(long offset, long length) throws IOException {
    Bytes record = peek(disk, record(BITMAP));
    int at = record.has(0, "FILE") ? record.u16(20) : END;
    while (at + ATTRIBUTE_HEADER <= END && record.u16(at + 4) > 0) {
      if (record.u32(at) == DATA && record.u8(at + 8) != 0) {
        return byRuns(record, at + record.u16(at + 32), offset / clusterBytes());
      }
      at += record.u16(at + 4);
    }
    return Use.UNKNOWN;
  }

  /** Each run has a length, and a start that counts from that of the one before. */
  private Use byRuns(Bytes record, int first, long cluster) throws IOException {
    long bit = cluster;
    long place = 0;
    int at = first;
    while (at + 1 + 2 * Long.BYTES <= END) {
      int lengthBytes = record.u8(at) & 15;
      int startBytes = record.u8(at) >> 4;
      if (Math.min(lengthBytes, startBytes) == 0 || Math.max(lengthBytes, startBytes) > 5) {
        break;
      }
      long bits = signed(record, at + 1, lengthBytes) * clusterBytes() * Byte.SIZE;
      place += signed(record, at + 1 + lengthBytes, startBytes);
      if (bit >= 0 && bit < bits) {
        return Ledger.byBit(disk, start + place * clusterBytes(), bit);
      }
      bit -= bits;
      at += 1 + lengthBytes + startBytes;
    }
    return Use.UNKNOWN;
  }

  private static long signed(Bytes record, int at, int bytes) {
    int unused = Long.SIZE - Byte.SIZE * bytes;
    return record.u64(at) << unused >> unused;
  }

  @Override
  public boolean lacksRoot() throws IOException {
    return disk.contains(record(ROOT), head.length()) && !peek(disk, record(ROOT)).has(0, "FILE");
  }

  private long record(int number) {
    int size = head.u8(64);
    long bytes = size > 127 ? 1L << (-size & 31) : size * clusterBytes();
    return start + head.u64(48) * clusterBytes() + number * bytes;
  }

  private long clusterBytes() {
    int size = head.u8(13);
    return Math.max(1, head.u16(11) * (size <= 128 ? size : 1L << (-size & 15)));
  }
}
