package mbrfs.fuse;

/** What the signals that wait for a thread mean for the call that it is in. */
final class Signals {
  /** INT and TERM: a handler of these is there to wind up. */
  private static final long ENDING = mask(2, 15);

  /** CHLD, CONT, STOP, TSTP, TTIN, TTOU, URG and WINCH. All others kill unless they are caught. */
  private static final long SURVIVED = mask(17, 18, 19, 20, 21, 22, 23, 28);

  private Signals() {}

  /** Takes the thread's status in /proc. One that we cannot see must stay killable. */
  static boolean askToEnd(String status) {
    if (status.isEmpty()) {
      return true;
    }
    long pending = field(status, "SigPnd") | field(status, "ShdPnd");
    long due = pending & ~field(status, "SigBlk") & ~field(status, "SigIgn");
    return (due & (ENDING | ~(SURVIVED | field(status, "SigCgt")))) != 0;
  }

  private static long field(String status, String name) {
    return Long.parseUnsignedLong(Processes.field(status, name).orElse("0"), 16);
  }

  private static long mask(int... signals) {
    long mask = 0;
    for (int signal : signals) {
      mask |= 1L << (signal - 1);
    }
    return mask;
  }
}
