package mbrfs.pc.bios;

import java.util.Arrays;
import mbrfs.pc.Machine;
import mbrfs.pc.bios.VideoMode.Kind;

/**
 * The pixels of a graphics mode, in groups of eight side by side. They go through the VGA as the
 * guest's own accesses do, so a write mode that it left set applies to them.
 */
final class Pixels {
  static final int GROUP = 8;

  private static final int XOR = 0x80;
  private static final int ODD_LINES = 0x2000;
  private static final int CRT_OFFSET = 0x13;
  private static final int ALL_PLANES = 0x0f;

  private final Machine machine;
  private final VgaPorts ports;
  private final Kind kind;
  private final int planes;
  private final int pitch;

  Pixels(Machine machine, VgaPorts ports, Kind kind) {
    this.machine = machine;
    this.ports = ports;
    this.kind = kind;
    planes = kind == Kind.PLANAR ? 4 : 1;
    int bytesPerUnit = kind == Kind.PACKED ? 8 : 2 * kind.depth;
    pitch = bytesPerUnit * ports.get(ports.crt(), CRT_OFFSET);
  }

  /** Whether a colour is to be combined with what is there. With 256 colours, none is. */
  boolean isXor(int colour) {
    return (colour & XOR) != 0 && kind != Kind.PACKED;
  }

  int get(int x, int y) {
    return read(x / GROUP, y)[x % GROUP];
  }

  void set(int x, int y, int colour) {
    int[] group = read(x / GROUP, y);
    group[x % GROUP] = isXor(colour) ? group[x % GROUP] ^ colour : colour;
    write(x / GROUP, y, group, 1);
  }

  int[] read(int column, int y) {
    int[] group = new int[GROUP];
    for (int plane = 0; plane < planes; plane++) {
      select(plane);
      long bits = 0;
      for (int i = 0; i < kind.depth; i++) {
        bits = bits << 8 | machine.memory.read(address(column, y, i), 1);
      }
      for (int i = GROUP - 1; i >= 0; i--, bits >>= kind.depth) {
        group[i] |= ((int) bits & pixelMask()) << plane;
      }
    }
    finish(1);
    return group;
  }

  /** Writes a group so many times, side by side. */
  void write(int column, int y, int[] group, int count) {
    for (int plane = 0; plane < planes; plane++) {
      select(plane);
      long bits = 0;
      for (int colour : group) {
        bits = bits << kind.depth | colour >> plane & pixelMask();
      }
      for (int i = 0; i < count * kind.depth; i++) {
        int shift = 8 * (kind.depth - 1 - i % kind.depth);
        machine.memory.write(address(column, y, i), 1, (int) (bits >> shift));
      }
    }
    finish(count);
  }

  void fill(int column, int y, int count, int colour) {
    int[] group = new int[GROUP];
    Arrays.fill(group, colour);
    write(column, y, group, count);
  }

  void copy(int column, int fromY, int toY, int count) {
    for (int plane = 0; plane < planes; plane++) {
      select(plane);
      machine.memory.copy(address(column, fromY, 0), address(column, toY, 0), count * kind.depth);
    }
    finish(count);
  }

  private int pixelMask() {
    return (1 << kind.depth) - 1;
  }

  private int address(int column, int y, int extra) {
    int line = kind.isCga() ? y / 2 * pitch + y % 2 * ODD_LINES : y * pitch;
    return kind.base + (line + column * kind.depth + extra & 0xffff);
  }

  private void select(int plane) {
    if (planes > 1) {
      ports.set(VgaPorts.SEQUENCER, VgaPorts.MAP_MASK, 1 << plane);
      ports.set(VgaPorts.GRAPHICS, VgaPorts.READ_MAP, plane);
    }
  }

  private void finish(int groups) {
    if (planes > 1) {
      ports.set(VgaPorts.SEQUENCER, VgaPorts.MAP_MASK, ALL_PLANES);
      ports.set(VgaPorts.GRAPHICS, VgaPorts.READ_MAP, 0);
    }
    machine.cpu.charge(planes * (GROUP + groups / 2L));
  }
}
