package mbrfs.x86;

import static mbrfs.x86.Reg.EAX;
import static mbrfs.x86.Reg.EBX;
import static mbrfs.x86.Reg.ECX;
import static mbrfs.x86.Reg.EDX;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * What CPUID answers. It claims a coprocessor and long mode, so that a loader picks the kernel that
 * it would on a present-day PC; the first 64-bit instruction is where a run ends.
 */
final class Cpuid {
  private static final int EXTENDED = 0x8000_0000;
  private static final int FAMILY_6 = 0x0663;

  /** FPU, PSE, TSC, MSR, PAE, CMPXCHG8B, SYSENTER, PGE, CMOV and PSE-36. */
  private static final int FEATURES =
      1 | 1 << 3 | 1 << 4 | 1 << 5 | 1 << 6 | 1 << 8 | 1 << 11 | 1 << 13 | 1 << 15 | 1 << 17;

  /** NX, pages of 1 GiB and long mode. */
  private static final int EXTENDED_FEATURES = 1 << 20 | 1 << 26 | 1 << 29;

  private static final int ADDRESS_SIZES = EXTENDED + 8;
  private static final byte[] VENDOR = "GenuineIntel".getBytes(StandardCharsets.US_ASCII);
  private static final byte[] BRAND =
      Arrays.copyOf("mbrfs virtual processor".getBytes(StandardCharsets.US_ASCII), 48);

  private Cpuid() {}

  static void answer(Cpu cpu) {
    int leaf = cpu.get(EAX);
    switch (leaf) {
      case 0 -> set(cpu, 1, word(VENDOR, 0), word(VENDOR, 2), word(VENDOR, 1));
      case 1 -> set(cpu, FAMILY_6, 0, 0, FEATURES);
      case EXTENDED -> set(cpu, ADDRESS_SIZES, 0, 0, 0);
      case EXTENDED + 1 -> set(cpu, 0, 0, 0, EXTENDED_FEATURES);
      case ADDRESS_SIZES -> set(cpu, PageWalk.LINEAR_BITS << 8 | PageWalk.PHYSICAL_BITS, 0, 0, 0);
      case EXTENDED + 2, EXTENDED + 3, EXTENDED + 4 -> {
        int first = (leaf - EXTENDED - 2) * 4;
        set(
            cpu,
            word(BRAND, first),
            word(BRAND, first + 1),
            word(BRAND, first + 2),
            word(BRAND, first + 3));
      }
      default -> set(cpu, 0, 0, 0, 0);
    }
  }

  private static int word(byte[] text, int index) {
    return LittleEndian.get(text, 4 * index, 4);
  }

  private static void set(Cpu cpu, int a, int b, int c, int d) {
    cpu.set(EAX, a);
    cpu.set(EBX, b);
    cpu.set(ECX, c);
    cpu.set(EDX, d);
  }
}
