package mbrfs.boot;

import static mbrfs.x86.Reg.EAX;
import static mbrfs.x86.Reg.EBX;

import java.util.ArrayList;
import java.util.List;
import mbrfs.x86.Cpu;
import mbrfs.x86.Memory;
import mbrfs.x86.Site;
import org.jspecify.annotations.Nullable;

/** Recognises the entry of a Multiboot kernel, by the state in which both versions leave it. */
final class MultibootEntry {
  private static final int MAGIC_1 = 0x2bad_b002;
  private static final int MAGIC_2 = 0x36d7_6289;
  private static final int KNOWN_FLAGS = 0x1fff;
  private static final int HAS_COMMAND_LINE = 1 << 2;
  private static final int HAS_MODULES = 1 << 3;
  private static final int COMMAND_LINE_TAG = 1;
  private static final int MODULE_TAG = 3;
  private static final int MAX_MODULES = 256;

  /** A loader has the magic number in EAX for a few instructions of its own before it jumps. */
  private static final int LEAST_JUMP = 256;

  private MultibootEntry() {}

  static @Nullable Kernel at(Cpu cpu, int physical) {
    int magic = cpu.get(EAX);
    int info = cpu.get(EBX);
    if (magic != MAGIC_1 && magic != MAGIC_2
        || !cpu.cs.isBig()
        || info < 0
        || info >= Memory.SIZE
        || !cameByJump(cpu)) {
      return null;
    }
    return magic == MAGIC_1
        ? first(cpu.memory, physical, info)
        : second(cpu.memory, physical, info);
  }

  private static boolean cameByJump(Cpu cpu) {
    Site last = cpu.executor.lastSite();
    return last != null && Math.abs(last.location().offset() - cpu.eip()) >= LEAST_JUMP;
  }

  private static @Nullable Kernel first(Memory memory, int entry, int info) {
    int flags = memory.peek(info, 4);
    int count = (flags & HAS_MODULES) == 0 ? 0 : Math.min(MAX_MODULES, memory.peek(info + 20, 4));
    int list = memory.peek(info + 24, 4);
    if ((flags & ~KNOWN_FLAGS) != 0 || count > 0 && (list < 0 || list >= Memory.SIZE)) {
      return null;
    }
    List<Kernel.Module> modules = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      modules.add(module(memory, list + 16 * i, memory.peek(list + 16 * i + 8, 4)));
    }
    String commandLine =
        (flags & HAS_COMMAND_LINE) == 0 ? "" : Kernel.text(memory, memory.peek(info + 16, 4));
    return new Kernel("Multiboot 1", entry, commandLine, "", 0, modules);
  }

  private static @Nullable Kernel second(Memory memory, int entry, int info) {
    int size = memory.peek(info, 4);
    if (info % 8 != 0 || size < 16 || size > Memory.MEBIBYTE) {
      return null;
    }
    List<Kernel.Module> modules = new ArrayList<>();
    String commandLine = "";
    for (int tag = info + 8;
        tag < info + size;
        tag += Math.max(8, memory.peek(tag + 4, 3) + 7 & ~7)) {
      if (memory.peek(tag, 4) == COMMAND_LINE_TAG) {
        commandLine = Kernel.text(memory, tag + 8);
      } else if (memory.peek(tag, 4) == MODULE_TAG && modules.size() < MAX_MODULES) {
        modules.add(module(memory, tag + 8, tag + 16));
      }
    }
    return new Kernel("Multiboot 2", entry, commandLine, "", 0, modules);
  }

  private static Kernel.Module module(Memory memory, int bounds, int text) {
    long bytes = Integer.toUnsignedLong(memory.peek(bounds + 4, 4) - memory.peek(bounds, 4));
    return new Kernel.Module(bytes, Kernel.text(memory, text));
  }
}
