package mbrfs.pc;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import mbrfs.x86.Stateful;
import org.jspecify.annotations.Nullable;

/** One of the two places on an ATA channel: its disk, its settings, and how it describes itself. */
final class AtaDrive implements Stateful {
  static final int SECTOR = 512;
  static final int LARGEST_BLOCK = 16;

  private static final int HEADS = 16;
  private static final int SECTORS_PER_TRACK = 63;
  private static final int MOST_CYLINDERS = 16_383;
  private static final int MOST_SHORT_LBA = 0x0fff_ffff;

  @Nullable AtaDisk disk;
  int heads = HEADS;
  int sectorsPerTrack = SECTORS_PER_TRACK;

  /** The sectors for each interrupt of READ and WRITE MULTIPLE; 0 turns those off. */
  int block = LARGEST_BLOCK;

  /** The answer to IDENTIFY DEVICE. Positions are those of its 16-bit words. */
  byte[] identity(long sectors) {
    ByteBuffer words = ByteBuffer.allocate(SECTOR).order(ByteOrder.LITTLE_ENDIAN);
    int cylinders = cylinders(sectors, HEADS * SECTORS_PER_TRACK);
    int presentCylinders = cylinders(sectors, heads * sectorsPerTrack);
    // A fixed disk, and its default geometry.
    put(words, 0, 0x0040, cylinders, 0, HEADS, 0, 0, SECTORS_PER_TRACK);
    putText(words, 10, 10, "1");
    putText(words, 23, 4, "1");
    putText(words, 27, 20, "mbrfs virtual disk");
    // Blocks of sectors, 32-bit transfers and LBA, but no DMA.
    put(words, 47, 0x8000 | LARGEST_BLOCK, 1, 0x0200, 0, 0x0200, 0, 3);
    put(words, 54, presentCylinders, heads, sectorsPerTrack);
    words.putInt(2 * 57, presentCylinders * heads * sectorsPerTrack);
    put(words, 59, block == 0 ? 0 : 0x100 | block);
    words.putInt(2 * 60, (int) Math.min(sectors, MOST_SHORT_LBA));
    put(words, 64, 3, 0, 0, 120, 120);
    // ATA-4 to ATA-7, with 48-bit addresses and both commands to flush the cache.
    put(words, 80, 0x00f0, 0, 0x4000, 0x7400, 0x4000, 0x4000, 0x3400, 0x4000);
    return words.putLong(2 * 100, sectors).array();
  }

  private static int cylinders(long sectors, int perCylinder) {
    return (int) Math.max(2, Math.min(MOST_CYLINDERS, sectors / Math.max(1, perCylinder)));
  }

  private static void put(ByteBuffer words, int first, int... values) {
    for (int i = 0; i < values.length; i++) {
      words.putShort(2 * (first + i), (short) values[i]);
    }
  }

  /** Each word has its first character in the high byte. */
  private static void putText(ByteBuffer words, int first, int length, String text) {
    byte[] bytes = text.getBytes(StandardCharsets.US_ASCII);
    for (int i = 0; i < 2 * length; i++) {
      words.put(2 * first + (i ^ 1), i < bytes.length ? bytes[i] : (byte) ' ');
    }
  }
}
