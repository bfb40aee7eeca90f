package mbrfs.fs;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.fs.FileSystem.Family;

/** exFAT, whose label is an entry of the root folder. */
final class ExfatProbe {
  private static final int ENTRY_BYTES = 32;
  private static final int MAX_ENTRIES = 10_000;
  private static final int LABEL = 0x83;
  private static final int MAX_LABEL = 11;

  private ExfatProbe() {}

  static Signature of(Window range, Bpb bpb) throws IOException {
    long sector = StatedSize.power(range.u8(108));
    Window table = range.from(range.u32(80) * sector);
    String uuid = WindowsProbes.serial(range.u32(100));
    String label = label(range, table, sector);
    return Signature.of(new FileSystem("exfat", Family.NTFS, label, uuid, Optional.of(bpb)), 3, 8)
        .sized(StatedSize.product(range.u64(72), sector))
        .intactIf(() -> table.u32(0) == 0xfffffff8L);
  }

  private static String label(Window range, Window table, long sector) throws IOException {
    long clusterBytes = sector * StatedSize.power(range.u8(109));
    long heap = range.u32(88) * sector;
    long clusters = range.u32(92);
    long cluster = range.u32(96);
    long within = 0;
    for (int count = 0; count < MAX_ENTRIES && cluster >= 2 && cluster - 2 < clusters; count++) {
      Window entry = range.from(heap + (cluster - 2) * clusterBytes + within);
      if (entry.u8(0) == 0) {
        break;
      }
      if (entry.u8(0) == LABEL) {
        return entry.text(2, 2 * Math.min(entry.u8(1), MAX_LABEL), StandardCharsets.UTF_16LE);
      }
      within += ENTRY_BYTES;
      if (within >= clusterBytes) {
        cluster = table.u32(4 * cluster);
        within = 0;
      }
    }
    return "";
  }
}
