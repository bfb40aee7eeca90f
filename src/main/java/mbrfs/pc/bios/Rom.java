package mbrfs.pc.bios;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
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
  static final int POWER_ENTRY = 0x3000;

  /** Where the ROMs begin. */
  static final int VIDEO_ROM = 0xc0000;

  /** The length of the instruction that calls out. */
  static final int TRAP_LENGTH = 2;

  /** In place of a vector: the places that restart the machine. */
  static final int RESTART = -1;

  /** In place of a vector: the entry of power management for protected mode. */
  static final int POWER = -2;

  private static final int BASE = Machine.ROM_SEGMENT << 4;
  private static final int STUBS = 0x1000;
  private static final int STUB_SIZE = 32;
  private static final int VECTORS = 256;
  private static final int POWER_ON_TEST = 0xe05b;
  private static final int LOWER_FONT = 0xfa6e;
  private static final int LOWER_FONT_SIZE = 8 * 128;
  private static final int BARE_RETURN = 0xff53;
  private static final int RESET = 0xfff0;
  private static final int DATE = 0xfff5;
  private static final int MODEL = 0xfffe;

  /** Vectors, and where IBM's AT has their handlers. Code that bypasses hooks calls these. */
  private static final int[][] FIXED_ENTRIES = {
    {0x02, 0xe2c3}, {0x05, 0xff54}, {0x08, 0xfea5}, {0x09, 0xe987}, {0x0e, 0xef57},
    {0x10, 0xf065}, {0x11, 0xf84d}, {0x12, 0xf841}, {0x13, 0xe3fe}, {0x14, 0xe739},
    {0x15, 0xf859}, {0x16, 0xe82e}, {0x17, 0xefd2}, {0x19, 0xe6f2}, {0x1a, 0xfe6e},
    {0x40, 0xec59}
  };

  private static final String TRAP = "e6" + Hex.digits(Machine.FIRMWARE_PORT, 1);
  private static final String IRET = "cf";
  private static final String RETF = "cb";

  /** STI; NOP: what is pending comes in, for code that polls with interrupts off. */
  private static final String OPEN = "fb90";

  /** PUSH DS; PUSH ES; PUSHA, and the reverse. Hooks count on the BIOS to keep the registers. */
  private static final String SAVE = "1e0660";

  private static final String RESTORE = "61071f";

  /** CLI; MOV AL, 20h; OUT 20h, AL. */
  private static final String END_OF_INTERRUPT = "fab020e620";

  /** OUT A0h, AL. */
  private static final String AND_OF_SECOND = "e6a0";

  /** IN AL, 60h; MOV AH, 4Fh; STC; INT 15h; JNC over the trap. */
  private static final String OFFER_SCAN_CODE = "e460b44ff9cd157302";

  private static final byte[] CODE = new byte[0x1_0000];
  private static final byte[] TABLE = new byte[4 * VECTORS];

  /** The vector for each offset that follows a trap. */
  private static final Map<Integer, Integer> TRAPS = new HashMap<>();

  static {
    int[] entries = new int[VECTORS];
    for (int[] fixed : FIXED_ENTRIES) {
      entries[fixed[0]] = fixed[1];
    }
    for (int vector = 0; vector < VECTORS; vector++) {
      int entry = entries[vector] == 0 ? STUBS + vector * STUB_SIZE : entries[vector];
      String stub = stub(vector);
      put(entry, stub);
      TRAPS.put(entry + stub.indexOf(TRAP) / 2 + TRAP_LENGTH, vector);
      point(vector, entry);
    }
    for (int vector : new int[] {0x1b, 0x1c, 0x4a}) {
      point(vector, BARE_RETURN);
    }
    point(0x1e, FLOPPY_PARAMETERS);
    Arrays.fill(TABLE, 4 * 0x60, 4 * 0x67, (byte) 0);
    put(BARE_RETURN, IRET);
    put(POWER_ENTRY, TRAP + RETF);
    TRAPS.put(POWER_ENTRY + TRAP_LENGTH, POWER);
    System.arraycopy(VideoRom.glyphs(8), 0, CODE, LOWER_FONT, LOWER_FONT_SIZE);
    put(POWER_ON_TEST, TRAP);
    put(RESET, "ea5be000f0");
    put(CONFIGURATION, "0800fc00017440000000");
    put(FLOPPY_PARAMETERS, "af022502121bff6cf60f08");
    put(DATE, HexFormat.of().formatHex("01/01/25".getBytes(StandardCharsets.US_ASCII)));
    put(MODEL, "fc");
  }

  private Rom() {}

  private static String stub(int vector) {
    return switch (vector) {
      case 0x08 -> TRAP + SAVE + "cd1c" + END_OF_INTERRUPT + RESTORE + IRET;
      case 0x09 -> SAVE + OFFER_SCAN_CODE + TRAP + END_OF_INTERRUPT + RESTORE + IRET;
      // The service steps over the call of the alarm's handler unless that is due.
      case 0x70 -> SAVE + TRAP + "cd4a" + END_OF_INTERRUPT + AND_OF_SECOND + RESTORE + IRET;
      case 0x16, 0x1a -> OPEN + TRAP + IRET;
      default -> TRAP + IRET;
    };
  }

  private static void put(int offset, String hex) {
    byte[] bytes = HexFormat.of().parseHex(hex);
    System.arraycopy(bytes, 0, CODE, offset, bytes.length);
  }

  private static void point(int vector, int offset) {
    TABLE[4 * vector] = (byte) offset;
    TABLE[4 * vector + 1] = (byte) (offset >> 8);
    TABLE[4 * vector + 3] = (byte) (Machine.ROM_SEGMENT >> 8);
  }

  static void install(Memory memory) {
    memory.load(0, TABLE);
    memory.load(BASE, CODE);
  }

  /** The vector whose trap ends at an address, or {@link #POWER} or {@link #RESTART}. */
  static int vectorAt(int address) {
    return TRAPS.getOrDefault(address - BASE, RESTART);
  }
}
