package mbrfs.x86;

/** The fields of a segment selector. */
final class Selector {
  static final int MASK = 0xffff;

  private static final int RING = 3;
  private static final int IN_LDT = 4;

  private Selector() {}

  static boolean isNull(int selector) {
    return selector <= RING;
  }

  static boolean isLocal(int selector) {
    return (selector & IN_LDT) != 0;
  }

  /** The requested privilege level. */
  static int ring(int selector) {
    return selector & RING;
  }

  static int withRing(int selector, int ring) {
    return selector & ~RING | ring;
  }

  /** Where its descriptor lies in the table. */
  static int offset(int selector) {
    return selector & ~(IN_LDT | RING);
  }
}
