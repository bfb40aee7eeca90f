package mbrfs.x86;

/** The kinds of access that paging tells apart. A kind is a sum of these bits. */
final class Access {
  static final int READ = 0;
  static final int WRITE = 1;
  static final int FETCH = 2;
  static final int USER = 4;

  /** One more than the greatest sum. */
  static final int KINDS = 8;

  private Access() {}

  /** A read by code in that ring. */
  static int from(int ring) {
    return ring == Cpu.USER_RING ? USER : READ;
  }

  static boolean has(int access, int bit) {
    return (access & bit) != 0;
  }

  static String describe(int access, long linear) {
    String what = has(access, WRITE) ? "a write to" : "a read of";
    return (has(access, FETCH) ? "fetching the next instruction from" : what)
        + " address 0x"
        + Long.toHexString(linear)
        + (has(access, USER) ? " in ring 3" : "");
  }
}
