package mbrfs.scan;

import static mbrfs.check.VolumeStart.peek;

import java.io.IOException;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;

/** exFAT's bitmap, which formatting lays out in one piece and names early in the root folder. */
record ExfatLedger(Disk disk, long start, Bytes head) implements Ledger {
  private static final int ENTRY = 32;
  private static final int BITMAP = 0x81;

  @Override
  public Use at(long offset, long length) throws IOException {
    long bitmap = bitmap();
    if (bitmap < 0 || offset < heap()) {
      return Use.UNKNOWN;
    }
    long index = (offset - heap()) / clusterBytes();
    return index < head.u32(92) ? Ledger.byBit(disk, bitmap, index) : Use.FREE;
  }

  @Override
  public boolean lacksRoot() throws IOException {
    return disk.contains(placeOf(head.u32(96)), head.length()) && bitmap() < 0;
  }

  /** Below 0 where the root folder does not tell. */
  private long bitmap() throws IOException {
    Bytes root = peek(disk, placeOf(head.u32(96)));
    for (int at = 0; at < root.length(); at += ENTRY) {
      if (root.u8(at) == BITMAP && root.u32(at + 20) - 2 < head.u32(92)) {
        return placeOf(root.u32(at + 20));
      }
    }
    return -1;
  }

  private long placeOf(long cluster) {
    return start + heap() + (cluster - 2) * clusterBytes();
  }

  private long heap() {
    return head.u32(88) << (head.u8(108) & 15);
  }

  private long clusterBytes() {
    return 1L << Math.min(25, head.u8(108) + head.u8(109));
  }
}
