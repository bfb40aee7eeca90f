package mbrfs.x86;

/** An eight-byte entry of the GDT, LDT or IDT. */
record Descriptor(int low, int high) {
  static final int ACCESSED = 1 << 8;

  private static final int WRITABLE_OR_READABLE = 1 << 9;
  private static final int EXPANDS_DOWN_OR_CONFORMS = 1 << 10;
  private static final int CODE = 1 << 11;
  private static final int CODE_OR_DATA = 1 << 12;
  private static final int PRESENT = 1 << 15;
  private static final int BIG = 1 << 22;
  private static final int PAGE_GRANULAR = 1 << 23;

  int base() {
    return low >>> 16 | (high & 0xff) << 16 | high & 0xff00_0000;
  }

  long limit() {
    long limit = low & 0xffff | high & 0xf_0000;
    return has(PAGE_GRANULAR) ? limit << 12 | 0xfff : limit;
  }

  int privilege() {
    return high >> 13 & 3;
  }

  /** The kind of gate or system segment, or -1 for code and data. */
  int systemType() {
    return has(CODE_OR_DATA) ? -1 : high >> 8 & 0xf;
  }

  boolean isPresent() {
    return has(PRESENT);
  }

  boolean isBig() {
    return has(BIG);
  }

  boolean isCode() {
    return has(CODE_OR_DATA | CODE);
  }

  boolean isReadable() {
    return isData() || isCode() && has(WRITABLE_OR_READABLE);
  }

  boolean isWritable() {
    return isData() && has(WRITABLE_OR_READABLE);
  }

  boolean expandsDown() {
    return isData() && has(EXPANDS_DOWN_OR_CONFORMS);
  }

  boolean has(int bits) {
    return (high & bits) == bits;
  }

  private boolean isData() {
    return has(CODE_OR_DATA) && !has(CODE);
  }
}
