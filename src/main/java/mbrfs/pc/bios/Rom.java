package mbrfs.pc.bios;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import mbrfs.pc.Hex;
import mbrfs.pc.Machine;
import mbrfs.x86.Memory;

/**
 * The ROM and the vector table. Each vector has a stub that calls out to Java and returns with
 * IRET, so that a guest can hook it and chain to it like any other handler.
 */
final class Rom {
  static final int CONFIGURATION = 0xe6f5;
  static final int FLOPPY_PARAMETERS = 0xefc7;

  /** Blank: the machine shows text without one. */
  static final int FONT = 0x4000;

  /** Where the ROMs begin. */
  static final int VIDEO_ROM = 0xc0000;

  /** The length of the instruction that calls out. */
  static final int TRAP_LENGTH = 2;

  private static final int BASE = Machine.ROM_SEGMENT << 4;
  private static final int STUBS = 0x1000;
  private static final int STUB_SIZE = 16;
  private static final int VECTORS = 256;
  private static final int POWER_ON_TEST = 0xe05b;
  private static final int RESET = 0xfff0;
  private static final int DATE = 0xfff5;
  private static final int MODEL = 0xfffe;

  private static final String TRAP = "e6" + Hex.digits(Machine.FIRMWARE_PORT, 1);
  private static final String STI = "fb";
  private static final String IRET = "cf";
  private static final String INT_1C = "cd1c";

  /** PUSH AX; MOV AL, 20h; OUT 20h, AL; POP AX. */
  private static final String END_OF_INTERRUPT = "50b020e62058";

  private static final byte[] STUB_CODE = new byte[VECTORS * STUB_SIZE];

  static {
    for (int vector = 0; vector < VECTORS; vector++) {
      byte[] stub = bytes(stub(vector));
      System.arraycopy(stub, 0, STUB_CODE, vector * STUB_SIZE, stub.length);
    }
  }

  private Rom() {}

  private static String stub(int vector) {
    return switch (vector) {
      case 0x08 -> TRAP + INT_1C + END_OF_INTERRUPT + IRET;
      case 0x09 -> TRAP + END_OF_INTERRUPT + IRET;
      // Code that polls these with interrupts off must still see time pass.
      case 0x16, 0x1a -> STI + TRAP + IRET;
      case 0x1b, 0x1c -> IRET;
      default -> TRAP + IRET;
    };
  }

  static void install(Memory memory) {
    memory.load(BASE + STUBS, STUB_CODE);
    for (int vector = 0; vector < VECTORS; vector++) {
      boolean free = vector >= 0x60 && vector <= 0x66;
      int offset = vector == 0x1e ? FLOPPY_PARAMETERS : STUBS + vector * STUB_SIZE;
      memory.write(4 * vector, 4, free ? 0 : Machine.ROM_SEGMENT << 16 | offset);
    }
    memory.load(BASE + POWER_ON_TEST, bytes(TRAP));
    memory.load(BASE + RESET, bytes(TRAP));
    memory.load(BASE + CONFIGURATION, bytes("0800fc00017440000000"));
    memory.load(BASE + FLOPPY_PARAMETERS, bytes("af022502121bff6cf60f08"));
    memory.load(BASE + DATE, "01/01/25".getBytes(StandardCharsets.US_ASCII));
    memory.write(BASE + MODEL, 1, 0xfc);
  }

  /** The vector whose stub holds an address, or -1 for the places that restart the machine. */
  static int vectorAt(int address) {
    int offset = address - BASE - STUBS;
    return offset >= 0 && offset < STUB_CODE.length ? offset / STUB_SIZE : -1;
  }

  private static byte[] bytes(String hex) {
    return HexFormat.of().parseHex(hex);
  }
}
