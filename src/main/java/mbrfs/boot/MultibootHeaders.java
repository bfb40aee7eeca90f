package mbrfs.boot;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashSet;
import java.util.Set;
import mbrfs.codec.Mbr;
import mbrfs.x86.Memory;

/**
 * The entry addresses of the Multiboot kernels that the guest has loaded. Headers are sought in
 * what was read, since a loader need not keep them, and in memory, since it may have unpacked them.
 */
final class MultibootHeaders {
  private static final int MAGIC_1 = 0x1bad_b002;
  private static final int MAGIC_2 = 0xe852_50d6;
  private static final int ELF = 0x464c_457f;
  private static final int HAS_ADDRESSES = 1 << 16;
  private static final int ADDRESS_TAG = 2;
  private static final int ENTRY_TAG = 3;
  private static final int LOADABLE = 1;
  private static final int MAX_ENTRIES = 4096;

  /** A header lies within so many bytes of its file's start. */
  private static final int REACH = 32 << 10;

  private static final int STRETCH = Memory.MEBIBYTE;

  /** An entry, and the lowest address that its kernel was linked for. */
  private record Entry(int address, int base) {}

  private final Memory memory;
  private final ReadLog reads;
  private final Set<Entry> first = new HashSet<>();
  private final Set<Entry> second = new HashSet<>();
  private final Set<Entry> executables = new HashSet<>();
  private boolean firstIsElf;
  private boolean secondIsElf;
  private boolean searched;

  MultibootHeaders(Memory memory, ReadLog reads) {
    this.memory = memory;
    this.reads = reads;
  }

  void moreWasRead() {
    searched = false;
  }

  /** Whether a kernel of that version starts there. A loader may have moved it to {@code base}. */
  boolean isEntry(int version, int address, int base) {
    if (!searched && !isKnown(version, address, base)) {
      searched =
          !reads.anyMatch(data -> search(data, Mbr.SIZE) && isKnown(version, address, base))
              && !searchMemory(version, address, base);
    }
    return isKnown(version, address, base);
  }

  private boolean searchMemory(int version, int address, int base) {
    for (int at = 0; at < Memory.SIZE; at += STRETCH) {
      byte[] data = memory.bytes(at, Math.min(STRETCH + REACH, Memory.SIZE - at));
      if (search(data, Integer.BYTES) && isKnown(version, address, base)) {
        return true;
      }
    }
    return false;
  }

  private boolean isKnown(int version, int address, int base) {
    boolean isElf = version == 1 ? firstIsElf : secondIsElf;
    return has(version == 1 ? first : second, address, base)
        || isElf && has(executables, address, base);
  }

  private static boolean has(Set<Entry> entries, int address, int base) {
    return entries.stream()
        .anyMatch(
            entry ->
                entry.address == address
                    || base != 0 && entry.address - entry.base == address - base);
  }

  /** Returns whether it found anything. */
  private boolean search(byte[] bytes, int fileAlignment) {
    ByteBuffer data = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    boolean found = false;
    for (int at = 0; at <= bytes.length - Integer.BYTES; at += Integer.BYTES) {
      int magic = data.getInt(at);
      if (magic == MAGIC_1 || magic == MAGIC_2 || magic == ELF && at % fileAlignment == 0) {
        Fields header = new Fields(data, at);
        switch (magic) {
          case MAGIC_1 -> readFirst(header);
          case MAGIC_2 -> readSecond(header);
          default -> readElf(header);
        }
        found = true;
      }
    }
    return found;
  }

  /** A header's words, which are zero beyond what there is. */
  private record Fields(ByteBuffer data, int start) {
    int at(int offset) {
      return offset < 0 || offset > data.limit() - start - 4 ? 0 : data.getInt(start + offset);
    }
  }

  private void readFirst(Fields header) {
    if (header.at(0) + header.at(4) + header.at(8) != 0) {
      return;
    }
    if ((header.at(4) & HAS_ADDRESSES) != 0) {
      add(first, header.at(28), header.at(16));
    }
    // Some loaders go by the ELF header even where there are addresses.
    firstIsElf = true;
  }

  private void readSecond(Fields header) {
    if (header.at(0) + header.at(4) + header.at(8) + header.at(12) != 0) {
      return;
    }
    int base = 0;
    int entry = 0;
    for (int tag = 16;
        tag < Math.min(header.at(8), REACH);
        tag += Math.max(8, header.at(tag + 4) + 7 & 0xfff8)) {
      int type = header.at(tag) & 0xffff;
      base = type == ADDRESS_TAG ? header.at(tag + 12) : base;
      entry = type == ENTRY_TAG ? header.at(tag + 8) : entry;
    }
    add(second, entry, base);
    secondIsElf |= entry == 0;
  }

  /** The entry is a virtual address, which loaders take as it is or find in the segments. */
  private void readElf(Fields header) {
    boolean wide = (header.at(4) & 0xff) == 2;
    int entry = header.at(24);
    int table = header.at(wide ? 32 : 28);
    int size = header.at(wide ? 54 : 42) & 0xffff;
    int count = header.at(wide ? 56 : 44) & 0xff;
    int base = -1;
    int physical = entry;
    for (int at = table; count > 0; count--, at += size) {
      int virtual = header.at(at + (wide ? 16 : 8));
      int address = header.at(at + (wide ? 24 : 12));
      if (header.at(at) == LOADABLE) {
        base = Integer.compareUnsigned(address, base) < 0 ? address : base;
        boolean holds =
            Integer.compareUnsigned(entry - virtual, header.at(at + (wide ? 40 : 20))) < 0;
        physical = holds ? entry - virtual + address : physical;
      }
    }
    add(executables, entry, base);
    add(executables, physical, base);
  }

  private static void add(Set<Entry> entries, int address, int base) {
    if (address != 0 && entries.size() < MAX_ENTRIES) {
      entries.add(new Entry(address, base));
    }
  }
}
