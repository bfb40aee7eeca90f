package mbrfs.pc;

import java.util.HexFormat;
import mbrfs.x86.Stateful;

/** Registers that are reached through an index port and a data port. */
final class RegisterFile implements Stateful {
  private final transient byte[] writable;
  private final byte[] values;
  private int index;

  /** Takes the bits that each register has, in hex. Their count is a power of two. */
  RegisterFile(String writableBits) {
    writable = HexFormat.of().parseHex(writableBits);
    values = new byte[writable.length];
  }

  int index() {
    return index;
  }

  void select(int newIndex) {
    index = newIndex & values.length - 1;
  }

  int get(int register) {
    return values[register] & 0xff;
  }

  boolean has(int register, int bits) {
    return (values[register] & bits) != 0;
  }

  void set(int register, int value) {
    values[register] = (byte) (value & writable[register]);
  }

  /** Changes only some bits. */
  void set(int register, int bits, int value) {
    set(register, get(register) & ~bits | value & bits);
  }
}
