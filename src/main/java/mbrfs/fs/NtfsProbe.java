package mbrfs.fs;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.fs.FileSystem.Family;

/** NTFS, whose label is an attribute of the file $Volume. */
final class NtfsProbe {
  private static final int VOLUME_RECORD = 3;
  private static final int VOLUME_NAME = 0x60;
  private static final long LAST_ATTRIBUTE = 0xffffffffL;
  private static final int ATTRIBUTE_HEADER = 24;
  private static final int STRIDE = 512;
  private static final int MAX_RECORD_BYTES = 64 << 10;

  private NtfsProbe() {}

  static Signature of(Window range, Bpb bpb) throws IOException {
    // Sizes that do not fit their byte are stored as negative logarithms.
    int perCluster = range.u8(13);
    long cluster =
        range.u16(11) * (perCluster > 128 ? StatedSize.power(256 - perCluster) : perCluster);
    int perRecord = range.u8(64);
    long record = perRecord > 127 ? StatedSize.power(256 - perRecord) : perRecord * cluster;
    Window files = range.from(StatedSize.product(range.u64(48), cluster));
    Window volume = files.from(VOLUME_RECORD * record);
    boolean readable = record >= STRIDE && record <= MAX_RECORD_BYTES && volume.has(0, "FILE");
    String label = readable ? label(restored(volume, (int) record)) : "";
    long serial = range.u64(72);
    String uuid = serial == 0 ? "" : HexFormat.of().withUpperCase().toHexDigits(serial);
    return Signature.of(new FileSystem("ntfs", Family.NTFS, label, uuid, Optional.of(bpb)), 3, 8)
        // Its count leaves out the backup boot sector, which follows.
        .sized(StatedSize.product(range.u64(40) + 1, range.u16(11)))
        .intactIf(() -> readable && files.has(0, "FILE"));
  }

  /** On the disk, a counter stands in for the last two bytes of each 512. */
  private static Bytes restored(Window record, int length) throws IOException {
    byte[] bytes = record.array(0, length);
    for (int i = 1; i < record.u16(6) && i * STRIDE <= length; i++) {
      System.arraycopy(record.array(record.u16(4) + 2L * i, 2), 0, bytes, i * STRIDE - 2, 2);
    }
    return Bytes.of(bytes);
  }

  private static String label(Bytes record) {
    int at = record.u16(20);
    while (at + ATTRIBUTE_HEADER <= record.length() && record.u32(at) != LAST_ATTRIBUTE) {
      long length = record.u32(at + 4);
      if (length < ATTRIBUTE_HEADER || at + length > record.length()) {
        break;
      }
      int value = record.u16(at + 20);
      long bytes = record.u32(at + 16);
      if (record.u32(at) == VOLUME_NAME && value + bytes <= length) {
        byte[] name = record.slice(at + value, (int) bytes).toArray();
        return Window.label(new String(name, StandardCharsets.UTF_16LE));
      }
      at += (int) length;
    }
    return "";
  }
}
