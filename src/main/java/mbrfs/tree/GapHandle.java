package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.PartitionTable;
import mbrfs.tree.Refusal.Reason;

/**
 * The open {@code gap}. Data goes straight to the image, unless it would change a table. As on a
 * block device truncation does nothing, since {@code dd seek=} asks for one.
 */
final class GapHandle implements Handle {
  private static final int DISK_ID_BYTES = 4;
  private static final int ENTRIES = 446;
  private static final int CHUNK = 1 << 20;

  private final LiveImage image;
  private final long sizeAtOpen;

  GapHandle(LiveImage image, long sizeAtOpen) {
    this.image = image;
    this.sizeAtOpen = sizeAtOpen;
  }

  @Override
  public boolean isPartition() {
    return true;
  }

  /** A partition may have been made since it was opened. */
  @Override
  public long size() throws IOException {
    PartitionTable table = image.table();
    return Math.min(sizeAtOpen, table.bytesPresent(table.gap()));
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    image.shared(
        disk -> {
          ByteBuffer part = into.slice(into.position(), (int) within(offset, into.remaining()));
          if (part.hasRemaining()) {
            disk.read(offset, part);
          }
          return into.position(into.position() + part.position());
        });
  }

  @Override
  public long nextData(long from, long to) throws IOException {
    return image.shared(disk -> disk.nextData(from, to));
  }

  @Override
  public long nextHole(long from, long to) throws IOException {
    return image.shared(disk -> disk.nextHole(from, to));
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    image.exclusive(
        disk -> {
          byte[] bytes = new byte[(int) within(offset, from.remaining())];
          if (bytes.length == 0) {
            throw full();
          }
          from.get(bytes);
          change(disk, offset, bytes, () -> disk.write(offset, bytes));
          return bytes;
        });
  }

  @Override
  public void zero(long offset, long length) throws IOException {
    image.exclusive(
        disk -> {
          long end = offset + within(offset, length);
          for (long at = offset; at < end; at += CHUNK) {
            long start = at;
            byte[] zeros = new byte[(int) Math.min(CHUNK, end - at)];
            change(disk, at, zeros, () -> image.storage().zero(start, zeros.length));
          }
          return end;
        });
  }

  @Override
  public void requireRoomFor(long bytes) throws IOException {
    if (bytes > size()) {
      throw full();
    }
  }

  private void change(Disk disk, long offset, byte[] bytes, Step transfer) throws IOException {
    PartitionTable table = image.table();
    if (image.holdsTable(offset, bytes.length) || table.gpt().isPresent()) {
      requireSameMbr(disk, offset, bytes);
      requireSameGpt(disk, table, offset, bytes);
    }
    try {
      transfer.run();
    } finally {
      image.wrote(offset, bytes.length, null);
    }
  }

  private static void requireSameMbr(Disk disk, long offset, byte[] bytes) throws IOException {
    boolean id =
        alters(disk, offset, bytes, Mbr.BOOTSTRAP_SIZE, Mbr.BOOTSTRAP_SIZE + DISK_ID_BYTES);
    if (id || alters(disk, offset, bytes, ENTRIES, Mbr.SIZE)) {
      throw new Refusal(
          Reason.NOT_PERMITTED,
          ("that would change " + (id ? "the disk id" : "the partition table") + " in sector 0;")
              + " write only the first 440 bytes there, and the rest from byte 512 on");
    }
  }

  private void requireSameGpt(Disk disk, PartitionTable table, long offset, byte[] bytes)
      throws IOException {
    int size = table.sectorSize();
    for (Extent own : table.ownSectors()) {
      if (own.start() > 0 && alters(disk, offset, bytes, own.start() * size, own.end() * size)) {
        long lba = offset / size;
        throw new Refusal(
            Reason.NOT_PERMITTED,
            ("that would change the GPT, which has " + own + "; ")
                + (own.contains(lba) && lba > own.start() && own.end() < table.diskSectors() - 1
                    ? GptGuard.remedy(lba, size)
                    : "write elsewhere, or use an MBR table on this disk"));
      }
    }
    if (image.holdsTable(offset, bytes.length)) {
      Overlay trial = new Overlay(disk);
      trial.write(offset, bytes);
      PartitionTable after = PartitionTable.read(trial);
      boolean other =
          after.gpt().flatMap(Gpt::header).isPresent()
              && !after.gptVolumes().equals(table.gptVolumes());
      if (other || (after.gpt().isPresent() && table.gpt().isEmpty())) {
        throw new Refusal(
            Reason.NOT_PERMITTED,
            "that would put a GPT on the disk; skip the first 34 sectors, and use table for one");
      }
    }
  }

  /** Whether bytes to be written at {@code offset} differ from the disk's within a range. */
  private static boolean alters(Disk disk, long offset, byte[] bytes, long from, long to)
      throws IOException {
    long start = Math.max(from, offset);
    int length = (int) Math.max(0, Math.min(to, offset + bytes.length) - start);
    int within = (int) (start - offset);
    return length > 0
        && !Arrays.equals(disk.read(start, length), 0, length, bytes, within, within + length);
  }

  private long within(long offset, long count) throws IOException {
    return Math.max(0, Math.min(count, size() - offset));
  }

  private Refusal full() throws IOException {
    return new Refusal(
        Reason.NO_SPACE,
        size() == 0
            ? "there is no gap, since a partition or file system starts in sector 0; see layout"
            : ("it ends at byte " + size() + " and was sent more, which was not written; let the")
                + " first partition start later, or write to that if it is made for the loader");
  }
}
