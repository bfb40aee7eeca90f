package mbrfs.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A disk whose writes stay in memory, so that they can be judged and then kept or dropped. */
public final class Overlay implements Disk {
  private static final int BLOCK = 512;

  private final Disk base;
  private final NavigableMap<Long, byte[]> blocks = new TreeMap<>();
  private long size = -1;

  public Overlay(Disk base) {
    this.base = base;
  }

  @Override
  public long size() throws IOException {
    // Fixed at first use: its blocks would not fit a disk that another program has resized.
    if (size < 0) {
      size = base.size();
    }
    return size;
  }

  @Override
  public int sectorSize() {
    return base.sectorSize();
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    int origin = into.position();
    long end = offset + into.remaining();
    base.read(offset, into);
    for (Map.Entry<Long, byte[]> block : blocks.subMap(blockStart(offset), end).entrySet()) {
      long from = Math.max(offset, block.getKey());
      long to = Math.min(end, block.getKey() + block.getValue().length);
      into.put(
          origin + (int) (from - offset),
          block.getValue(),
          (int) (from - block.getKey()),
          (int) (to - from));
    }
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    requireRange(offset, from.remaining());
    long at = offset;
    while (from.hasRemaining()) {
      long start = blockStart(at);
      byte[] block = blocks.get(start);
      if (block == null) {
        block = base.read(start, (int) Math.min(BLOCK, size() - start));
        blocks.put(start, block);
      }
      int within = (int) (at - start);
      int count = Math.min(from.remaining(), block.length - within);
      from.get(block, within, count);
      at += count;
    }
  }

  @Override
  public long nextData(long offset) throws IOException {
    Long written = blocks.ceilingKey(blockStart(offset));
    long below = base.nextData(offset);
    return written == null ? below : Math.min(below, Math.max(offset, written));
  }

  /** The memory that the writes so far take up. */
  public long bytesHeld() {
    return (long) blocks.size() * BLOCK;
  }

  /**
   * The 512-byte blocks that differ from the disk below, last first. Applied in that order, a table
   * sector is mostly in place before the one that links to it, and sector 0 changes last.
   */
  public List<Patch> changes() throws IOException {
    List<Patch> changes = new ArrayList<>();
    for (Map.Entry<Long, byte[]> block : blocks.descendingMap().entrySet()) {
      byte[] before = base.read(block.getKey(), block.getValue().length);
      if (!Arrays.equals(before, block.getValue())) {
        changes.add(new Patch(block.getKey(), before, block.getValue().clone()));
      }
    }
    return changes;
  }

  private static long blockStart(long offset) {
    return offset - offset % BLOCK;
  }
}
