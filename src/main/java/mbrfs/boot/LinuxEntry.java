package mbrfs.boot;

import static mbrfs.x86.Reg.ESI;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import mbrfs.codec.Mbr;
import mbrfs.pc.bios.Drive;
import mbrfs.x86.Cpu;
import mbrfs.x86.Memory;
import org.jspecify.annotations.Nullable;

/** Recognises the entry of a kernel by Linux's boot protocol. Offsets are those of its header. */
final class LinuxEntry {

  private static final int BOOT_FLAG = 0x1fe;
  private static final int SETUP_CODE = 0x200;
  private static final int MAGIC = 0x202;
  private static final int PROTOCOL = 0x206;
  private static final int VERSION_POINTER = 0x20e;
  private static final int CODE32_START = 0x214;
  private static final int INITRD_SIZE = 0x21c;
  private static final int COMMAND_LINE = 0x228;
  private static final int PAYLOAD_LENGTH = 0x24c;
  private static final int OLD_COMMAND_LINE_MAGIC = 0x20;
  private static final int OLD_COMMAND_LINE = 0x22;
  private static final int HDRS = 0x5372_6448;
  private static final int MAX_HEADERS = 16;

  private final Cpu cpu;
  private final Memory memory;

  /** A 32-bit entry gets the header but not the text that it points at, so that is noted early. */
  private final Deque<Version> versions = new ArrayDeque<>();

  private record Version(int pointer, int payloadLength, String text) {}

  LinuxEntry(Cpu cpu) {
    this.cpu = cpu;
    memory = cpu.memory;
  }

  /** Looks through sectors that were just read for the second sector of a kernel. */
  void notice(Drive drive, long lba, byte[] data) {
    ByteBuffer sectors = ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at < data.length; at += Mbr.SIZE) {
      if (sectors.getInt(at + MAGIC - SETUP_CODE) == HDRS) {
        int pointer = sectors.getChar(at + VERSION_POINTER - SETUP_CODE);
        byte[] around = drive.read(lba + (at + pointer) / drive.sectorSize(), 2);
        int start = (at + pointer) % drive.sectorSize();
        String text = Kernel.text(Arrays.copyOfRange(around, start, start + Mbr.SIZE));
        versions.addFirst(
            new Version(pointer, sectors.getInt(at + PAYLOAD_LENGTH - SETUP_CODE), text));
      }
      if (versions.size() > MAX_HEADERS) {
        versions.removeLast();
      }
    }
  }

  @Nullable Kernel at(int physical) {
    if (!cpu.isProtected()) {
      int base = physical - SETUP_CODE;
      boolean found = hasHeader(base) && memory.peek(base + BOOT_FLAG, 2) == Mbr.BOOT_SIGNATURE;
      return found ? kernel(16, physical, base, versionInSetup(base)) : null;
    }
    int base = cpu.get(ESI);
    boolean found =
        cpu.cs.isBig() && hasHeader(base) && memory.peek(base + CODE32_START, 4) == physical;
    return found ? kernel(32, physical, base, versionAsRead(base)) : null;
  }

  private boolean hasHeader(int base) {
    return base > 0 && base < Memory.SIZE && memory.peek(base + MAGIC, 4) == HDRS;
  }

  private String versionInSetup(int base) {
    int pointer = memory.peek(base + VERSION_POINTER, 2);
    return pointer == 0 ? "" : Kernel.text(memory, base + SETUP_CODE + pointer);
  }

  private String versionAsRead(int base) {
    for (Version version : versions) {
      if (version.pointer != 0
          && version.pointer == memory.peek(base + VERSION_POINTER, 2)
          && version.payloadLength == memory.peek(base + PAYLOAD_LENGTH, 4)) {
        return version.text;
      }
    }
    return "";
  }

  private Kernel kernel(int bits, int entry, int base, String version) {
    int protocol = memory.peek(base + PROTOCOL, 2);
    int minor = protocol & 0xff;
    String name =
        "Linux "
            + bits
            + "-bit boot protocol "
            + (protocol >> 8)
            + (minor < 10 ? ".0" : ".")
            + minor;
    int commandLine = protocol >= 0x202 ? memory.peek(base + COMMAND_LINE, 4) : 0;
    if (commandLine == 0 && memory.peek(base + OLD_COMMAND_LINE_MAGIC, 2) == 0xa33f) {
      commandLine = base + memory.peek(base + OLD_COMMAND_LINE, 2);
    }
    long initrd = Integer.toUnsignedLong(memory.peek(base + INITRD_SIZE, 4));
    return new Kernel(name, entry, Kernel.text(memory, commandLine), version, initrd, List.of());
  }
}
