package mbrfs.pc;

import mbrfs.x86.Unsupported;

/** One 8259 interrupt controller, with the chipset's register for lines that go by level. */
final class Pic implements Device {
  static final int NONE = -1;

  private static final int LINES = 8;
  private static final int LEVEL_PORTS = 0x4d0;
  private static final int INITIALISE = 0x10;

  private static final int SINGLE = 0x02;
  private static final int SELECT_REGISTER = 0x08;
  private static final int POLL = 0x04;
  private static final int END_OF_INTERRUPT = 0x20;
  private static final int SPECIFIC = 0x40;
  private static final int ROTATE = 0x80;
  private static final int FOR_8086 = 0x01;
  private static final int ENDS_BY_ITSELF = 0x02;
  private static final int FULLY_NESTED = 0x10;
  private static final int SET_SPECIAL_MASK = 0x40;
  private static final int SPECIAL_MASK = 0x20;

  /** The line that the second controller hangs on, as a bit; none for the second itself. */
  private final int cascade;

  private final int wiring;
  private final int mayGoByLevel;
  private int firstWord;
  private int base;
  private int wiringWord;
  private int modeWord = FOR_8086;
  private int masked;
  private int levels;
  private int edges;
  private int byLevel;
  private int inService;
  private int mostUrgentLine;
  private boolean showInService;
  private boolean polled;
  private boolean specialMask;
  private boolean rotatesByItself;

  /** Bit n is set while initialisation word n is still to come. */
  private int awaitedWords;

  private Pic(int cascade, int wiring, int mayGoByLevel, int base, int masked) {
    this.cascade = cascade;
    this.wiring = wiring;
    this.mayGoByLevel = mayGoByLevel;
    this.base = base;
    this.masked = masked;
    wiringWord = wiring;
  }

  static Pic first() {
    int cascade = 1 << InterruptLines.CASCADE;
    return new Pic(cascade, cascade, 0xf8, 0x08, 0xb8);
  }

  static Pic second() {
    return new Pic(0, InterruptLines.CASCADE, 0xde, 0x70, 0x8e);
  }

  void set(int line, boolean high) {
    edges |= high ? 1 << line & ~levels : 0;
    levels = high ? levels | 1 << line : levels & ~(1 << line);
  }

  /**
   * As in a PC's chipset, the first word's bit for going by level has given way to the register.
   */
  int requested() {
    int level = byLevel | cascade;
    return levels & level | edges & ~level;
  }

  int vector(int line) {
    return base + line;
  }

  boolean isMasked(int line) {
    return (masked & 1 << line) != 0;
  }

  boolean isInService(int line) {
    return (inService & 1 << line) != 0;
  }

  /** The line whose request goes to the processor, or {@link #NONE}. */
  int pending() {
    int wanting = requested() & ~masked;
    if (wanting == 0) {
      return NONE;
    }
    int rank = rank(wanting);
    int blocking = inService & ~(specialMask ? masked : 0);
    blocking &= ~((modeWord & FULLY_NESTED) != 0 ? cascade : 0);
    return rank < rank(blocking) ? line(rank) : NONE;
  }

  /** Takes a request into service, and returns its vector. */
  int acknowledge(int line) {
    if ((modeWord & FOR_8086) == 0) {
      throw new Unsupported("the 8259's mode for an 8080 processor");
    }
    boolean crosses = cascade == 0 || cascade == 1 << line;
    if (crosses && ((firstWord & SINGLE) != 0 || (wiringWord & wiring) != wiring)) {
      throw new Unsupported("8259s that are not cascaded on IRQ 2");
    }
    take(line);
    return vector(line);
  }

  private void take(int line) {
    edges &= ~(1 << line);
    if ((modeWord & ENDS_BY_ITSELF) == 0) {
      inService |= 1 << line;
    } else if (rotatesByItself) {
      makeLeastUrgent(line);
    }
  }

  /** The place in the order of urgency of the first of these lines, or 8 if there is none. */
  private int rank(int lines) {
    return Integer.numberOfTrailingZeros((lines | lines << LINES) >> mostUrgentLine | 1 << LINES);
  }

  private int line(int rank) {
    return (rank + mostUrgentLine) % LINES;
  }

  private void makeLeastUrgent(int line) {
    mostUrgentLine = (line + 1) % LINES;
  }

  @Override
  public int read(int port) {
    if (port >= LEVEL_PORTS) {
      return byLevel;
    }
    if (polled) {
      return poll();
    }
    if ((port & 1) != 0) {
      return masked;
    }
    return showInService ? inService : requested();
  }

  private int poll() {
    polled = false;
    int line = pending();
    if (line == NONE) {
      return 0;
    }
    take(line);
    return 0x80 | line;
  }

  @Override
  public void write(int port, int value) {
    if (port >= LEVEL_PORTS) {
      byLevel = value & mayGoByLevel;
    } else if ((port & 1) != 0) {
      data(value);
    } else if ((value & INITIALISE) != 0) {
      initialise(value);
    } else if ((value & SELECT_REGISTER) != 0) {
      showInService = (value & 2) == 0 ? showInService : (value & 1) != 0;
      specialMask = (value & SET_SPECIAL_MASK) == 0 ? specialMask : (value & SPECIAL_MASK) != 0;
      polled = (value & POLL) != 0;
    } else {
      endOrRotate(value);
    }
  }

  private void initialise(int word) {
    firstWord = word;
    awaitedWords = 1 << 2 | ((word & SINGLE) == 0 ? 1 << 3 : 0) | (word & 1) << 4;
    modeWord = 0;
    masked = 0;
    edges = 0;
    inService = 0;
    mostUrgentLine = 0;
    showInService = false;
    polled = false;
    specialMask = false;
    rotatesByItself = false;
  }

  private void endOrRotate(int command) {
    if ((command & (SPECIFIC | END_OF_INTERRUPT)) == 0) {
      rotatesByItself = (command & ROTATE) != 0;
      return;
    }
    int rank = rank(inService & ~(specialMask ? masked : 0));
    if ((command & SPECIFIC) == 0 && rank == LINES) {
      return;
    }
    int line = (command & SPECIFIC) != 0 ? command & 7 : line(rank);
    if ((command & END_OF_INTERRUPT) != 0) {
      inService &= ~(1 << line);
    }
    if ((command & ROTATE) != 0) {
      makeLeastUrgent(line);
    }
  }

  private void data(int value) {
    switch (Integer.numberOfTrailingZeros(awaitedWords)) {
      case 2 -> base = value & 0xf8;
      case 3 -> wiringWord = value;
      case 4 -> modeWord = value;
      default -> masked = value;
    }
    awaitedWords &= awaitedWords - 1;
  }

  /** Its requests come from other devices, which tell of them as their events. */
  @Override
  public long nextChange(int port) {
    return Clock.NEVER;
  }
}
