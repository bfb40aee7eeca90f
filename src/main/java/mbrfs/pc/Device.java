package mbrfs.pc;

import mbrfs.x86.Stateful;

/** Something on the I/O bus, a byte wide. */
interface Device extends Stateful {
  int read(int port);

  void write(int port, int value);

  /**
   * The earliest time at which a read of the port could give another value than it would now, if
   * the guest did nothing until then, or {@link Clock#NEVER}. No waiting is skipped beyond it.
   */
  long nextChange(int port);

  /**
   * For a port with a part that changes all the time, such as a count: until when nothing else
   * about it changes. Up to there, a loop is tried at later times to see whether it minds.
   */
  default long steadyUntil(int port) {
    return nextChange(port);
  }
}
