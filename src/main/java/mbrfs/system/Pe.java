package mbrfs.system;

import java.io.IOException;
import java.util.Optional;
import mbrfs.codec.Bytes;

/**
 * The header of an EFI program, which most kernels are as well.
 *
 * @param end where the last section's bytes end in the file
 * @param signatureEnd 0 where it is not signed
 */
record Pe(int machine, int subsystem, long end, long signatureEnd, boolean hasInitrd) {
  private static final int HEADER = 24;
  private static final int SECTION = 40;
  private static final int MAX_SECTIONS = 96;

  static Optional<Pe> of(Source file) throws IOException {
    Bytes dos = file.read(0, 64);
    long at = dos.u32(0x3c);
    Bytes header = file.read(at, HEADER);
    int count = header.u16(6);
    if (!dos.has(0, "MZ") || !header.has(0, "PE\0\0") || count > MAX_SECTIONS) {
      return Optional.empty();
    }
    long table = at + HEADER + header.u16(20);
    Bytes sections = file.read(table, count * SECTION);
    long end = table + sections.length();
    boolean hasInitrd = false;
    for (int i = 0; i < sections.length(); i += SECTION) {
      long stored = sections.u32(i + 16);
      // The padding behind a section's own length is not always in the file.
      long used = sections.u32(i + 8) == 0 ? stored : Math.min(stored, sections.u32(i + 8));
      end = used == 0 ? end : Math.max(end, sections.u32(i + 20) + used);
      hasInitrd |= sections.has(i, ".initrd");
    }
    Bytes optional = file.read(at + HEADER, 152);
    return Optional.of(
        new Pe(header.u16(4), optional.u16(68), end, signatureEnd(optional), hasInitrd));
  }

  /** The fifth data directory. Their count stands before them. */
  private static long signatureEnd(Bytes optional) {
    int count = optional.u16(0) == 0x20b ? 108 : 92;
    long length = optional.u32(count) > 4 ? optional.u32(count + 40) : 0;
    return length == 0 ? 0 : optional.u32(count + 36) + length;
  }

  /** EFI's subsystems begin at 10. */
  boolean isForWindows() {
    return subsystem > 0 && subsystem < 10;
  }
}
