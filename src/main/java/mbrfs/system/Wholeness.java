package mbrfs.system;

import java.io.IOException;
import java.util.Optional;
import mbrfs.codec.Bytes;

/** Whether a kernel or an initrd is cut short. Only a proof counts: an unknown format passes. */
final class Wholeness {
  private static final String U_IMAGE = "'\u0005\u0019V";
  private static final String FIT = "\u00d0\r\u00fe\u00ed";
  private static final int U_IMAGE_HEADER = 64;
  private static final int MAX_SEGMENTS = 256;

  private Wholeness() {}

  /** What is wrong, in words that follow the file's name. */
  static Optional<String> flaw(BootFile.Kind kind, Source file) throws IOException {
    if (file.size() == 0) {
      return Optional.of("is empty");
    }
    Bytes head = file.read(0, 1024);
    long stated = kind == BootFile.Kind.KERNEL ? kernelLength(file, head) : wrappedLength(head);
    if (stated > file.size()) {
      return Optional.of(cutShort(file, stated));
    }
    return stated > 0 ? Optional.empty() : Archives.flaw(file, kind == BootFile.Kind.INITRD);
  }

  static String cutShort(Source file, long stated) {
    return "is cut short: it has " + file.size() + " bytes, and its header asks for " + stated;
  }

  /** Whether the file is of a kind that packs an initrd with its kernel. */
  static boolean bundlesInitrd(Source file) throws IOException {
    Bytes head = file.read(0, U_IMAGE_HEADER);
    boolean isMultiFile = head.has(0, U_IMAGE) && head.u8(30) == 4;
    return isMultiFile || head.has(0, FIT) || Pe.of(file).filter(Pe::hasInitrd).isPresent();
  }

  /** 0 where no header tells. The size in an arm64 header does not: it counts the BSS too. */
  private static long kernelLength(Source file, Bytes head) throws IOException {
    if (head.has(0x202, "HdrS")) {
      long setup = ((head.u8(0x1f1) == 0 ? 4 : head.u8(0x1f1)) + 1) * 512L;
      long paragraphs = head.u16(0x206) >= 0x204 ? head.u32(0x1f4) : 0;
      long length = setup + paragraphs * 16;
      // The count of paragraphs is rounded up.
      return length - file.size() < 16 ? Math.min(length, file.size()) : length;
    }
    if (head.u32(0x24) == 0x016f2818) {
      // An ARM zImage gives its first and its last address.
      return Math.max(0, head.u32(0x2c) - head.u32(0x28));
    }
    if (head.has(0, "\u007fELF\1\1") || head.has(0, "\u007fELF\2\1")) {
      return elfLength(file, head);
    }
    return head.has(0, "MZ") ? Pe.of(file).map(Pe::end).orElse(0L) : wrappedLength(head);
  }

  /** U-Boot's two formats. */
  private static long wrappedLength(Bytes head) {
    if (head.has(0, U_IMAGE)) {
      return U_IMAGE_HEADER + bigEndian(head, 12);
    }
    return head.has(0, FIT) ? bigEndian(head, 4) : 0;
  }

  private static long bigEndian(Bytes bytes, int offset) {
    return Integer.toUnsignedLong(Integer.reverseBytes((int) bytes.u32(offset)));
  }

  private static long elfLength(Source file, Bytes head) throws IOException {
    boolean wide = head.u8(4) == 2;
    int size = wide ? 56 : 32;
    int count = head.u16(wide ? 56 : 44);
    if (head.u16(wide ? 54 : 42) != size || count > MAX_SEGMENTS) {
      return 0;
    }
    Bytes table = file.read(wide ? head.u64(32) : head.u32(28), count * size);
    long end = 0;
    for (int at = 0; at < table.length(); at += size) {
      long offset = wide ? table.u64(at + 8) : table.u32(at + 4);
      long length = wide ? table.u64(at + 32) : table.u32(at + 16);
      boolean isLoaded = table.u32(at) == 1;
      end = isLoaded && length > 0 ? Math.max(end, offset + length) : end;
    }
    return end;
  }
}
