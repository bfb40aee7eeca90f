package mbrfs.x86;

/**
 * The registers in a TSS. Both sizes have them in one order, a word each.
 *
 * @param base the linear address of the TSS
 */
record TaskImage(Mmu mmu, int base, boolean wide) {
  static final int EIP = 0;
  static final int FLAGS = 1;
  static final int GENERAL = 2;
  static final int SEGMENTS = GENERAL + Reg.COUNT;

  private static final int ROOT_FIELD = 0x1c;
  private static final int TRAP_FIELD = 0x64;

  int wordSize() {
    return wide ? 4 : 2;
  }

  int leastLimit() {
    return wide ? 0x67 : 0x2b;
  }

  /** A 16-bit TSS lacks FS and GS. */
  int segmentCount() {
    return wide ? 6 : 4;
  }

  /** All the words, of which the LDT's selector is the last. */
  int[] read() {
    int[] words = new int[SEGMENTS + segmentCount() + 1];
    for (int i = 0; i < words.length; i++) {
      words[i] = mmu.readSystem(address(i), sizeOf(i));
    }
    return words;
  }

  int root() {
    return mmu.readSystem(base + ROOT_FIELD, 4);
  }

  boolean trapsOnEntry() {
    return wide && (mmu.readSystem(base + TRAP_FIELD, 1) & 1) != 0;
  }

  void save(Cpu cpu, int flags) {
    mmu.checkWrite(address(EIP), (SEGMENTS + segmentCount()) * wordSize(), Access.WRITE);
    write(EIP, cpu.eip);
    write(FLAGS, flags);
    for (int i = 0; i < Reg.COUNT; i++) {
      write(GENERAL + i, cpu.registers[i]);
    }
    for (int i = 0; i < segmentCount(); i++) {
      write(SEGMENTS + i, cpu.segments.get(i).selector());
    }
  }

  void setPrevious(int selector) {
    mmu.writeSystem(base, 2, selector);
  }

  private void write(int word, int value) {
    mmu.writeSystem(address(word), sizeOf(word), value);
  }

  private int sizeOf(int word) {
    return word < SEGMENTS ? wordSize() : 2;
  }

  private int address(int word) {
    return base + (wide ? 0x20 : 0x0e) + word * wordSize();
  }
}
