package mbrfs.pc;

import mbrfs.x86.Unsupported;

/** The 8042, through which the keyboard's bytes come one at a time. */
public final class KeyboardController implements Device, Timed {
  private static final int NONE = -1;
  private static final int DATA_PORT = 0x60;
  private static final int READY = 0x1c;
  private static final int A20 = 2;
  private static final int READ_MEMORY = 0x20;
  private static final int WRITE_MEMORY = 0x60;
  private static final int MEMORY_SIZE = 0x20;
  private static final int WRITE_OUTPUT_PORT = 0xd1;
  private static final int ECHO = 0xd2;
  private static final int PULSE = 0xf0;
  private static final int INTERRUPTS = 0x01;
  private static final int KEYBOARD_OFF = 0x10;
  private static final int MOUSE_OFF = 0x20;
  private static final int TRANSLATES = 0x40;
  private static final int SYSTEM_SERVICES = 0x15;

  /** Code that polls the status with interrupts on gets to see a key before the BIOS takes it. */
  private static final long INTERRUPT_DELAY = 20 * Clock.MICROSECOND;

  private final Machine machine;
  private final InterruptLines.Line line;
  private final Keyboard keyboard = new Keyboard();
  private final PortWatch watch = new PortWatch();

  /** Its first byte is the configuration. */
  private final int[] memory = new int[MEMORY_SIZE];

  private int data = 0xfa;
  private boolean full;
  private boolean holdsPress;
  private int reply = NONE;
  private int awaitingData;
  @Incidental private long interruptAt = Clock.NEVER;

  KeyboardController(Machine machine) {
    this.machine = machine;
    line = machine.lines.connect(InterruptLines.KEYBOARD, this);
    memory[0] = TRANSLATES | MOUSE_OFF | INTERRUPTS;
  }

  /** Whether code other than the BIOS's would hear of a key by its interrupt. */
  public boolean isHooked() {
    return interrupts()
        && (machine.cpu.isProtected() || isHooked(line.vector()) || isHooked(SYSTEM_SERVICES));
  }

  private boolean isHooked(int vector) {
    return machine.memory.peek(vector * 4 + 2, 2) != Machine.ROM_SEGMENT;
  }

  boolean interrupts() {
    return !line.isMasked() && has(INTERRUPTS);
  }

  private boolean has(int bit) {
    return (memory[0] & bit) != 0;
  }

  public void press(Key key) {
    keyboard.press(key, has(TRANSLATES));
    // Setting up the 8259 anew forgets the request for a byte that is still here.
    if (full && !line.isInService()) {
      interruptAt = machine.clock.time();
    }
    advance(machine.clock.time());
  }

  /** Whether the guest has yet to read the press of the last key. */
  public boolean isTyping() {
    return keyboard.isPressing() || holdsPress;
  }

  /** Has a key's scan code there at once, for a trial. */
  void present(Key key) {
    present(key.scanCode());
  }

  private void present(int value) {
    data = value;
    full = true;
    interrupt();
  }

  boolean isFull() {
    return full;
  }

  boolean isRequesting() {
    return line.isRequested();
  }

  /** Takes the byte at the data port, which stays there until the next one comes. */
  public int take() {
    int taken = data;
    if (interruptAt != Clock.NEVER) {
      interrupt();
    }
    if (full) {
      keyboard.freeCable(machine.clock.time());
    }
    full = false;
    holdsPress = false;
    line.set(false);
    advance(machine.clock.time());
    return taken;
  }

  private void interrupt() {
    interruptAt = Clock.NEVER;
    line.set(false);
    line.set(has(INTERRUPTS));
  }

  @Override
  public long nextEvent() {
    if (full) {
      return interruptAt;
    }
    return has(KEYBOARD_OFF) ? Clock.NEVER : keyboard.nextByte();
  }

  @Override
  public void advance(long now) {
    if (!full && reply != NONE) {
      present(reply);
      reply = NONE;
    } else if (now < nextEvent()) {
      return;
    } else if (full) {
      interrupt();
    } else if (keyboard.hasReply()) {
      present(keyboard.send(now));
    } else {
      holdsPress = keyboard.isPressing();
      data = keyboard.send(now);
      full = true;
      interruptAt = now + INTERRUPT_DELAY;
    }
  }

  @Override
  public int read(int port) {
    if (full || line.isInService()) {
      watch.reset();
    } else if (watch.isPolled()) {
      machine.typist.portPolled(Typist.Channel.KEYBOARD);
    }
    if (port != DATA_PORT) {
      return READY | (full ? 1 : 0);
    }
    machine.seen.scanCodeRead |= line.isInService() && !machine.isInRom();
    return take();
  }

  @Override
  public void write(int port, int value) {
    watch.reset();
    int command = awaitingData;
    awaitingData = 0;
    if (port == DATA_PORT) {
      parameter(command, value);
    } else if ((value & -MEMORY_SIZE) == READ_MEMORY) {
      reply = memory[value % MEMORY_SIZE];
    } else if ((value & -MEMORY_SIZE) == WRITE_MEMORY) {
      awaitingData = value;
    } else if (value >= PULSE) {
      setLines(machine.memory.isA20Enabled() ? value | A20 : value & ~A20);
    } else {
      obey(value);
    }
    advance(machine.clock.time());
  }

  private void obey(int command) {
    switch (command) {
      case 0xa7 -> memory[0] |= MOUSE_OFF;
      case 0xa8 -> memory[0] &= ~MOUSE_OFF;
      case 0xa9, 0xab -> reply = 0;
      case 0xaa -> reply = 0x55;
      case 0xad -> memory[0] |= KEYBOARD_OFF;
      case 0xae -> memory[0] &= ~KEYBOARD_OFF;
      case 0xc0 -> reply = 0x80;
      case 0xd0 -> reply = machine.memory.isA20Enabled() ? 0xcf : 0xcd;
      case 0xdd, 0xdf -> setLines(command);
      case WRITE_OUTPUT_PORT, ECHO -> awaitingData = command;
      case 0xd3, 0xd4 -> throw new Unsupported("the mouse");
      default -> throw new Unsupported("the keyboard controller's command " + Hex.name(command, 1));
    }
  }

  private void parameter(int command, int value) {
    switch (command) {
      case 0 -> {
        memory[0] &= ~KEYBOARD_OFF;
        keyboard.receive(value, has(TRANSLATES));
      }
      case WRITE_OUTPUT_PORT -> setLines(value);
      case ECHO -> reply = value;
      default -> {
        memory[command % MEMORY_SIZE] = value;
        line.set(full && has(INTERRUPTS));
      }
    }
  }

  private void setLines(int outputPort) {
    if ((outputPort & 1) == 0) {
      throw machine.systemPorts.reset();
    }
    machine.memory.setA20((outputPort & A20) != 0);
  }

  /** What comes from the keyboard is an event. */
  @Override
  public long nextChange(int port) {
    return Clock.NEVER;
  }
}
