package mbrfs.boot;

import java.nio.charset.StandardCharsets;
import java.util.List;
import mbrfs.codec.Bytes;
import mbrfs.x86.Memory;

/**
 * A kernel at its entry, with what its loader tells it. Text that the protocol lacks is empty.
 *
 * @param entry the physical address
 * @param initrdBytes 0 where there is none
 */
record Kernel(
    String protocol,
    int entry,
    String commandLine,
    String version,
    long initrdBytes,
    List<Module> modules) {
  private static final int MAX_TEXT = 4096;

  /** A file that a Multiboot loader loaded for the kernel. */
  record Module(long bytes, String commandLine) {}

  static String text(Memory memory, int address) {
    return address <= 0 || address >= Memory.SIZE ? "" : text(memory.bytes(address, MAX_TEXT));
  }

  static String text(byte[] bytes) {
    return Bytes.of(bytes).text(0, bytes.length, StandardCharsets.UTF_8);
  }
}
