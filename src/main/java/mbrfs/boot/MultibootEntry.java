package mbrfs.boot;

import static mbrfs.x86.Reg.EAX;
import static mbrfs.x86.Reg.EBX;

import java.util.ArrayList;
import java.util.List;
import mbrfs.x86.Cpu;
import mbrfs.x86.Memory;
import org.jspecify.annotations.Nullable;

/**
 * Recognises the entry of a Multiboot kernel of either version: the address that its header gives,
 * with the magic number and valid information in the registers.
 */
final class MultibootEntry {
  private static final int MAGIC_1 = 0x2bad_b002;
  private static final int MAGIC_2 = 0x36d7_6289;
  private static final int KNOWN_FLAGS = 0x1fff;
  private static final int HAS_COMMAND_LINE = 1 << 2;
  private static final int HAS_MODULES = 1 << 3;
  private static final int BOTH_KINDS_OF_SYMBOLS = 3 << 4;
  private static final int HAS_MEMORY_MAP = 1 << 6;
  private static final int END_TAG = 0;
  private static final int COMMAND_LINE_TAG = 1;
  private static final int MODULE_TAG = 3;
  private static final int LOAD_BASE_TAG = 21;
  private static final int MAX_MODULES = 256;

  private final Cpu cpu;
  private final Memory memory;
  private final MultibootHeaders headers;

  MultibootEntry(Cpu cpu, MultibootHeaders headers) {
    this.cpu = cpu;
    this.headers = headers;
    memory = cpu.memory;
  }

  @Nullable Kernel at(int physical) {
    int info = cpu.get(EBX);
    if (!cpu.cs.isBig() || info == 0 || !Memory.has(info)) {
      return null;
    }
    return switch (cpu.get(EAX)) {
      case MAGIC_1 -> first(physical, info);
      case MAGIC_2 -> second(physical, info);
      default -> null;
    };
  }

  private @Nullable Kernel first(int entry, int info) {
    int flags = memory.peek(info, 4);
    int text = (flags & HAS_COMMAND_LINE) == 0 ? 0 : memory.peek(info + 16, 4);
    int count = (flags & HAS_MODULES) == 0 ? 0 : memory.peek(info + 20, 4);
    int list = count == 0 ? 0 : memory.peek(info + 24, 4);
    int map = (flags & HAS_MEMORY_MAP) == 0 ? 0 : memory.peek(info + 48, 4);
    if ((flags & ~KNOWN_FLAGS) != 0
        || (flags & BOTH_KINDS_OF_SYMBOLS) == BOTH_KINDS_OF_SYMBOLS
        || !Memory.has(text | count | list | map)
        || !headers.isEntry(1, entry, 0)) {
      return null;
    }
    List<Kernel.Module> modules = new ArrayList<>();
    for (int i = 0; i < Math.min(MAX_MODULES, count); i++) {
      modules.add(module(list + 16 * i, memory.peek(list + 16 * i + 8, 4)));
    }
    return new Kernel("Multiboot 1", entry, Kernel.text(memory, text), "", 0, modules);
  }

  private @Nullable Kernel second(int entry, int info) {
    int size = memory.peek(info, 4);
    if (info % 8 != 0 || size < 16 || size > Memory.MEBIBYTE) {
      return null;
    }
    List<Kernel.Module> modules = new ArrayList<>();
    String commandLine = "";
    int base = 0;
    int tag = info + 8;
    for (; tag < info + size && memory.peek(tag, 4) != END_TAG; tag += tagLength(tag)) {
      int type = memory.peek(tag, 4);
      commandLine = type == COMMAND_LINE_TAG ? Kernel.text(memory, tag + 8) : commandLine;
      base = type == LOAD_BASE_TAG ? memory.peek(tag + 8, 4) : base;
      if (type == MODULE_TAG && modules.size() < MAX_MODULES) {
        modules.add(module(tag + 8, tag + 16));
      }
    }
    boolean ended = tag < info + size && memory.peek(tag + 4, 4) == 8;
    return ended && headers.isEntry(2, entry, base)
        ? new Kernel("Multiboot 2", entry, commandLine, "", 0, modules)
        : null;
  }

  private int tagLength(int tag) {
    return Math.max(8, memory.peek(tag + 4, 3) + 7 & ~7);
  }

  private Kernel.Module module(int bounds, int text) {
    long bytes = Integer.toUnsignedLong(memory.peek(bounds + 4, 4) - memory.peek(bounds, 4));
    return new Kernel.Module(bytes, Kernel.text(memory, text));
  }
}
