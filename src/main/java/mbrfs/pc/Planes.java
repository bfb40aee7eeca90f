package mbrfs.pc;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import mbrfs.x86.Stateful;

/**
 * The VGA's four planes of 64 KiB. The part of them that an ordinary mode shows is lodged in the
 * machine's RAM instead, where the guest reaches it at full speed and a journal can take it back.
 */
final class Planes implements Stateful {
  /** Where in RAM the start of the first few planes lies, interleaved. */
  enum Lodging {
    NONE(0, 0),
    COLOUR_TEXT(Screen.COLOUR_TEXT, 2),
    MONO_TEXT(Screen.MONO_TEXT, 2),
    PIXELS(VideoMemory.START, 4);

    final int base;
    final int planes;

    Lodging(int base, int planes) {
      this.base = base;
      this.planes = planes;
    }

    int size() {
      return planes * LODGED;
    }
  }

  static final int SIZE = 0x10000;

  /** How many bytes of a plane are lodged. */
  static final int LODGED = 0x4000;

  private static final int MOVE_SURCHARGE = 10_000;

  private final transient Machine machine;

  /** The four bytes at each offset, with plane 0 lowest. */
  private transient int[] quads = new int[SIZE];

  /** Whether a copy relies on that array. */
  private transient boolean isShared;

  private Lodging lodging = Lodging.COLOUR_TEXT;

  Planes(Machine machine) {
    this.machine = machine;
  }

  Lodging lodging() {
    return lodging;
  }

  int read(int offset) {
    if (offset >= LODGED || lodging == Lodging.NONE) {
      return quads[offset];
    }
    return quads[offset] & ~lodgedBits() | machine.memory.peek(address(offset), lodging.planes);
  }

  /** Changes those of the 32 bits at an offset that the mask has. */
  void write(int offset, int quad, int mask) {
    int lodged = offset < LODGED ? mask & lodgedBits() : 0;
    keep(offset, quad, mask & ~lodged);
    for (int plane = 0; lodged != 0 && plane < lodging.planes; plane++) {
      if ((lodged >> 8 * plane & 0xff) != 0) {
        machine.memory.poke(address(offset) + plane, quad >> 8 * plane);
      }
    }
  }

  /** The four bytes at each offset as they are now, with what is lodged. */
  IntUnaryOperator copy() {
    // Every run ends with a copy, and few are looked at.
    isShared = true;
    int[] kept = quads;
    Lodging now = lodging;
    int bits = lodgedBits();
    byte[] lodged = machine.memory.bytes(now.base, now.size());
    return at -> at < LODGED ? kept[at] & ~bits | quad(now, lodged, at) : kept[at];
  }

  private static int quad(Lodging lodging, byte[] lodged, int offset) {
    int quad = 0;
    for (int plane = 0; plane < lodging.planes; plane++) {
      quad |= (lodged[offset * lodging.planes + plane] & 0xff) << 8 * plane;
    }
    return quad;
  }

  /** Takes back what is lodged, and lodges another part. No window may lie over the new place. */
  void move(Lodging next) {
    machine.charge(MOVE_SURCHARGE);
    byte[] old = machine.memory.bytes(lodging.base, lodging.size());
    for (int offset = 0; offset < LODGED; offset++) {
      keep(offset, quad(lodging, old, offset), lodgedBits());
    }
    byte[] bytes = new byte[next.size()];
    for (int offset = 0; offset < LODGED; offset++) {
      for (int plane = 0; plane < next.planes; plane++) {
        bytes[offset * next.planes + plane] = (byte) (quads[offset] >> 8 * plane);
      }
    }
    if (!Arrays.equals(bytes, machine.memory.bytes(next.base, bytes.length))) {
      machine.memory.load(next.base, bytes);
    }
    lodging = next;
  }

  private void keep(int offset, int quad, int mask) {
    int changed = (quads[offset] ^ quad) & mask;
    if (changed != 0) {
      machine.irreversible();
      quads = isShared ? quads.clone() : quads;
      isShared = false;
      quads[offset] ^= changed;
    }
  }

  private int lodgedBits() {
    return (int) ((1L << 8 * lodging.planes) - 1);
  }

  private int address(int offset) {
    return lodging.base + offset * lodging.planes;
  }
}
