package mbrfs.boot;

import java.util.BitSet;
import mbrfs.codec.Bytes;
import mbrfs.codec.Mbr;
import mbrfs.x86.Cpu;
import mbrfs.x86.Memory;
import org.jspecify.annotations.Nullable;

/** Checks that a Linux kernel is in memory whole, by its own header, whose offsets these are. */
final class LinuxLoad {
  /**
   * Zeros at the end of a kernel. They may be its own, or a copy of memory that nothing filled, or
   * left from before it was loaded. A second run tells: its memory starts as garbage, and it sees
   * what is written there.
   */
  record Doubt(int address, int length) {}

  private static final int SETUP_SECTORS = 0x1f1;
  private static final int PARAGRAPHS = 0x1f4;
  private static final int LOAD_FLAGS = 0x211;
  private static final int LOADED_HIGH = 1;
  private static final int LOW_KERNEL = 0x1_0000;
  private static final int PAGE = 4096;

  /** Code follows the compressed payload, and then padding to a page or two at most. */
  private static final int MOST_PADDING = 2 * PAGE;

  private final Cpu cpu;
  private final Memory memory;
  private final ReadLog reads;
  private final @Nullable Doubt earlierDoubt;
  private @Nullable Doubt doubt;

  /** The doubted bytes that have not been written since a header was read. */
  private @Nullable BitSet stale;

  LinuxLoad(Cpu cpu, ReadLog reads, @Nullable Doubt earlierDoubt) {
    this.cpu = cpu;
    this.reads = reads;
    this.earlierDoubt = earlierDoubt;
    memory = cpu.memory;
  }

  void notice(byte[] sectors) {
    for (int at = 0; earlierDoubt != null && stale == null && at < sectors.length; at += Mbr.SIZE) {
      if (Bytes.of(sectors).u32(at + LinuxEntry.MAGIC - LinuxEntry.SETUP_CODE) == LinuxEntry.HDRS) {
        watch(earlierDoubt.address, earlierDoubt.length);
      }
    }
  }

  private void watch(int start, int length) {
    BitSet bytes = new BitSet();
    bytes.set(0, length);
    stale = bytes;
    memory.watchWrites(
        start,
        Math.min(Memory.SIZE, start + length + PAGE - 1),
        (address, count) ->
            bytes.clear(Math.max(0, address - start), Math.max(0, address + count - start)));
  }

  @Nullable Doubt doubt() {
    return doubt;
  }

  /** Throws an {@link Ending} if it is not. The setup code counts where it is what was entered. */
  void requireWhole(int header, int protocol, boolean withSetup) {
    // Before 2.04 the field has 16 bits, and tells no more than the least that must be there.
    long length =
        16 * Integer.toUnsignedLong(memory.peek(header + PARAGRAPHS, protocol < 0x204 ? 2 : 4));
    int setupSectors = memory.peek(header + SETUP_SECTORS, 1);
    int setup = withSetup ? Mbr.SIZE * (1 + (setupSectors == 0 ? 4 : setupSectors)) : 0;
    boolean a20 = memory.isA20Enabled();
    memory.setA20(true);
    long missing = missingOfBody(header, protocol, start(header, withSetup), length);
    // The loader writes to the header, which lies in the first two sectors.
    int rest = 2 * Mbr.SIZE;
    missing += new LoadedImage(memory, reads, header + rest, Math.max(0, setup - rest)).missing();
    memory.setA20(a20);
    if (missing > 0) {
      throw Ending.ofCutKernel(
          "A Linux kernel was entered at "
              + cpu.location()
              + ", but it is not in memory whole: of the "
              + Words.count(length + setup, "byte")
              + " that its header calls for, about "
              + Words.number(missing)
              + " are missing. Its file is cut short, or was not loaded in full.");
    }
  }

  /** Setup code with no 32-bit entry of its own, such as iPXE's, leaves that field empty. */
  private int start(int header, boolean withSetup) {
    if (withSetup && (memory.peek(header + LOAD_FLAGS, 1) & LOADED_HIGH) == 0) {
      return LOW_KERNEL;
    }
    int entry = memory.peek(header + LinuxEntry.CODE32_START, 4);
    return withSetup && entry >= 0 && entry < Memory.MEBIBYTE ? Memory.MEBIBYTE : entry;
  }

  private long missingOfBody(int header, int protocol, int start, long length) {
    int present = (int) Math.min(length, start < 0 ? 0 : Math.max(0, Memory.SIZE - start));
    LoadedImage body = new LoadedImage(memory, reads, start, present);
    int zeros = body.zerosAtEnd();
    boolean hasPayload =
        protocol >= 0x208 && memory.peek(header + LinuxEntry.PAYLOAD_LENGTH, 4) != 0;
    boolean zerosAreWrong = hasPayload && zeros > MOST_PADDING || stale != null && !stale.isEmpty();
    if (zeros > LoadedImage.SLACK) {
      doubt = new Doubt(start + present - zeros, zeros - LoadedImage.SLACK);
    }
    return Math.max(body.missing(), zerosAreWrong ? zeros : 0) + length - present;
  }
}
