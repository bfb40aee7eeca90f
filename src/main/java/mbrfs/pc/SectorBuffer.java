package mbrfs.pc;

import java.util.Arrays;
import mbrfs.x86.Cpu;
import mbrfs.x86.Memory;
import mbrfs.x86.Reg;
import mbrfs.x86.Segment;

/** A sector on its way through a data port, and where in memory the guest keeps it. */
final class SectorBuffer {
  private static final Reg[] POINTERS = {Reg.EDI, Reg.ESI, Reg.EBX, Reg.ECX, Reg.EAX, Reg.EBP};

  /** The last words that were read are not in memory yet. */
  private static final int WIDEST_ACCESS = 4;

  final byte[] bytes;
  private final Cpu cpu;
  private final int[] candidates = new int[2 * POINTERS.length];
  private int done;

  SectorBuffer(Cpu cpu, byte[] bytes) {
    this.cpu = cpu;
    this.bytes = bytes;
  }

  int read() {
    int at = step();
    return bytes[at] & 0xff | (bytes[at + 1] & 0xff) << 8;
  }

  void write(int word) {
    int at = step();
    bytes[at] = (byte) word;
    bytes[at + 1] = (byte) (word >> 8);
  }

  private int step() {
    for (int i = 0; done == 0 && i < candidates.length; i++) {
      Segment segment = i % 2 == 0 ? cpu.es : cpu.ds;
      candidates[i] = segment.base() + (cpu.get(POINTERS[i / 2]) & cpu.cs.offsetMask());
    }
    done += 2;
    return done - 2;
  }

  boolean isDone() {
    return done == bytes.length;
  }

  /** The physical address that a register pointed at and that holds the sector, or -1. */
  int address(boolean written) {
    int length = bytes.length - WIDEST_ACCESS;
    for (int i = 0; i < candidates.length; i++) {
      // A write's source is in DS:SI, which comes fourth.
      long address = cpu.physical(candidates[written ? (i + 3) % candidates.length : i]);
      if (address >= 0
          && address < Memory.SIZE
          && Arrays.equals(cpu.memory.bytes((int) address, length), 0, length, bytes, 0, length)) {
        return (int) address;
      }
    }
    return -1;
  }
}
