package mbrfs.pc;

import mbrfs.x86.Cpu;

/** An 8259 interrupt controller. Only the timer and the keyboard are wired to the first one. */
final class Pic implements Device {
  static final int TIMER = 0;
  static final int KEYBOARD = 1;
  static final int BIOS_BASE = 8;

  private static final int INITIALISE = 0x10;
  private static final int SELECT_REGISTER = 0x08;
  private static final int END_OF_INTERRUPT = 0x20;
  private static final int SPECIFIC = 0x40;

  private final Cpu cpu;
  private int base;
  private int masked;
  private int requested;
  private int inService;
  private boolean showInService;
  private boolean endsByItself;

  /** Bit n is set while initialisation word n is still to come. */
  private int awaitedWords;

  Pic(Cpu cpu, int base, int masked) {
    this.cpu = cpu;
    this.base = base;
    this.masked = masked;
  }

  int base() {
    return base;
  }

  void raise(int line) {
    requested |= 1 << line;
  }

  boolean isRequested(int line) {
    return (requested & 1 << line) != 0;
  }

  boolean isMasked(int line) {
    return (masked & 1 << line) != 0;
  }

  /** Whether a request on the line would reach the processor. */
  boolean passes(int line) {
    return !isMasked(line) && line < Integer.numberOfTrailingZeros(inService);
  }

  boolean isPending() {
    return (requested & ~masked) != 0 && passes(mostUrgent());
  }

  /** Takes the pending request into service, and returns its line. */
  int acknowledge() {
    int line = mostUrgent();
    requested &= ~(1 << line);
    inService |= endsByItself ? 0 : 1 << line;
    return line;
  }

  private int mostUrgent() {
    return Integer.numberOfTrailingZeros(requested & ~masked);
  }

  @Override
  public int read(int port) {
    if ((port & 1) != 0) {
      return masked;
    }
    return showInService ? inService : requested;
  }

  @Override
  public void write(int port, int value) {
    cpu.executor.pause();
    if ((port & 1) != 0) {
      data(value);
    } else if ((value & INITIALISE) != 0) {
      awaitedWords = 1 << 2 | (~value >> 1 & 1) << 3 | (value & 1) << 4;
      masked = 0;
      requested = 0;
      inService = 0;
      showInService = false;
      endsByItself = false;
    } else if ((value & SELECT_REGISTER) != 0) {
      showInService = (value & 2) == 0 ? showInService : (value & 1) != 0;
    } else if ((value & END_OF_INTERRUPT) != 0) {
      inService &= (value & SPECIFIC) != 0 ? ~(1 << (value & 7)) : inService - 1;
    }
  }

  private void data(int value) {
    switch (Integer.numberOfTrailingZeros(awaitedWords)) {
      case 2 -> base = value & 0xf8;
      case 3 -> {}
      case 4 -> endsByItself = (value & 2) != 0;
      default -> masked = value;
    }
    awaitedWords &= awaitedWords - 1;
  }

  @Override
  public long nextChange(int port) {
    return 0;
  }
}
