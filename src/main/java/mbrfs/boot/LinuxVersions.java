package mbrfs.boot;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import mbrfs.codec.Mbr;
import mbrfs.pc.bios.Drive;
import org.jspecify.annotations.Nullable;

/**
 * Picks the version texts of Linux kernels out of the sectors that a loader reads. A kernel that is
 * entered in 32-bit mode gets its header, but not the text that the header points at.
 */
final class LinuxVersions {
  private static final int MAX_KERNELS = 16;
  private static final int MAX_TEXT = 256;

  /** The text lies in the setup code, which loaders read along with the header. */
  private static final int SEARCHED_SECTORS = 1024;

  private static final String PLAUSIBLE = "[ -~]*\\d\\.\\d[ -~]*";

  /** What tells one kernel's header from another's. */
  private record Header(int versionPointer, int payloadLength) {}

  private final Map<Header, String> texts = new HashMap<>();
  private @Nullable Header sought;
  private int sectorsLeft;

  void notice(Drive drive, long lba, byte[] data) {
    ByteBuffer sectors = ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at < data.length; at += Mbr.SIZE) {
      int base = at - LinuxEntry.SETUP_CODE;
      if (sectors.getInt(base + LinuxEntry.MAGIC) == LinuxEntry.HDRS
          && texts.size() < MAX_KERNELS) {
        sought =
            new Header(
                sectors.getChar(base + LinuxEntry.VERSION_POINTER),
                sectors.getInt(base + LinuxEntry.PAYLOAD_LENGTH));
        sectorsLeft = SEARCHED_SECTORS;
        consider(sought, textAt(drive, lba, at + sought.versionPointer));
      }
      // In a file with holes or fragments, the text only keeps its place within its sector.
      if (sought != null && !texts.containsKey(sought) && sectorsLeft-- > 0) {
        int start = at + sought.versionPointer % Mbr.SIZE;
        consider(sought, data[start] > ' ' ? textAt(drive, lba, start) : "");
      }
    }
  }

  private void consider(Header header, String text) {
    if (header.versionPointer != 0 && text.matches(PLAUSIBLE)) {
      texts.put(header, text);
    }
  }

  private static String textAt(Drive drive, long lba, int offset) {
    int start = offset % drive.sectorSize();
    byte[] sectors = drive.read(lba + offset / drive.sectorSize(), 2);
    return Kernel.text(Arrays.copyOfRange(sectors, start, start + MAX_TEXT));
  }

  /** The text for a header with these fields, or none. */
  String of(int versionPointer, int payloadLength) {
    return texts.getOrDefault(new Header(versionPointer, payloadLength), "");
  }
}
