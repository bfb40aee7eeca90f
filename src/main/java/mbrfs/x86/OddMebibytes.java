package mbrfs.x86;

/** The memory that is reached only while the A20 gate is open. */
public final class OddMebibytes {
  private OddMebibytes() {}

  /** False means that none of it was written or run. Asking touches none of it. */
  public static boolean mayBeUsed(Memory memory) {
    return memory.hasOddMebibyte;
  }
}
