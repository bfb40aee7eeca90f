package mbrfs.pc;

import java.util.ArrayDeque;
import java.util.Deque;
import mbrfs.x86.Flags;
import mbrfs.x86.Unsupported;
import org.jspecify.annotations.Nullable;

/** The 8042 with its keyboard, and the other ports that switch A20 or reset the machine. */
public final class KeyboardController implements Device {
  private static final int DATA_PORT = 0x60;
  private static final int COMMAND_PORT = 0x64;
  private static final int FAST_PORT = 0x92;
  private static final int READY = 0x1c;
  private static final int A20 = 2;
  private static final int ACKNOWLEDGE = 0xfa;
  private static final int WRITE_CONFIGURATION = 0x60;
  private static final int WRITE_OUTPUT_PORT = 0xd1;
  private static final int TRANSLATES = 0x40;
  private static final int SELECT_SET = 0xf0;

  /** The numbers of the scan code sets, as the controller translates them. */
  private static final int[] TRANSLATED_SETS = {0, 0x43, 0x41, 0x3f};

  private final Machine machine;
  private final Deque<Integer> queue = new ArrayDeque<>();
  private int data;
  private boolean full;
  private int configuration = 0x61;
  private int awaitingData;
  private int scanCodeSet = 2;
  private int polls;

  KeyboardController(Machine machine) {
    this.machine = machine;
  }

  /** Whether the guest has a handler of its own for the keyboard's interrupt. */
  public boolean isHooked() {
    Pic pic = machine.pic;
    if (pic.isMasked(Pic.KEYBOARD) || (configuration & 1) == 0) {
      return false;
    }
    if (machine.cpu.isProtected()) {
      return pic.base() != Pic.BIOS_BASE && machine.cpu.flags.has(Flags.INTERRUPT);
    }
    return machine.memory.peek((pic.base() + Pic.KEYBOARD) * 4 + 2, 2) != Machine.ROM_SEGMENT;
  }

  /** Sends the guest's handler the next byte, if there is one and it can take it. */
  boolean interrupt() {
    if (full
        || !isHooked()
        || !machine.pic.passes(Pic.KEYBOARD)
        || !machine.cpu.flags.has(Flags.INTERRUPT)) {
      return false;
    }
    if (queue.isEmpty()) {
      press(machine.typist.await());
    }
    if (advance()) {
      machine.pic.raise(Pic.KEYBOARD);
    }
    return full;
  }

  /** Takes the byte at the data port, which stays there until the next one comes. */
  public int take() {
    full = false;
    return data;
  }

  private boolean advance() {
    if (!full && !queue.isEmpty()) {
      data = queue.remove();
      full = true;
      machine.idle.activity();
    }
    return full;
  }

  private void press(@Nullable Key key) {
    if (key != null && scanCodeSet != (isTranslating() ? 2 : 1)) {
      throw new Unsupported("scan codes other than those of set 1");
    }
    if (key != null) {
      queue.addAll(key.scanCodes());
    }
  }

  @Override
  public int read(int port) {
    if (port != DATA_PORT && port != COMMAND_PORT) {
      return port == FAST_PORT && machine.memory.isA20Enabled() ? A20 : 0;
    }
    // A handler that reads the data port is not asking for the next byte.
    if (port == COMMAND_PORT || !isHooked()) {
      poll();
    }
    return port == DATA_PORT ? take() : READY | (full ? 1 : 0);
  }

  private void poll() {
    if (advance()) {
      return;
    }
    if (polls < Typist.PORT_PATIENCE) {
      polls++;
      machine.idle.activity();
    } else {
      press(machine.typist.poll(Typist.PORT_PATIENCE));
      advance();
    }
  }

  @Override
  public void write(int port, int value) {
    polls = 0;
    switch (port) {
      case COMMAND_PORT -> command(value);
      case DATA_PORT -> parameter(value);
      case FAST_PORT -> setLines((value & A20) != 0, (value & 1) != 0);
      default -> setLines(machine.memory.isA20Enabled(), (value & 4) != 0);
    }
  }

  private void command(int command) {
    awaitingData = 0;
    switch (command) {
      case 0x20 -> reply(configuration);
      case 0xaa -> reply(0x55);
      case 0xa9, 0xab -> reply(0);
      case 0xd0 -> reply(machine.memory.isA20Enabled() ? 0xcf : 0xcd);
      case 0xdd, 0xdf -> setLines((command & A20) != 0, false);
      case WRITE_CONFIGURATION, WRITE_OUTPUT_PORT, 0xd2 -> awaitingData = command;
      case 0xd3, 0xd4 -> throw new Unsupported("the mouse");
      default -> setLines(machine.memory.isA20Enabled(), (command & 0xf1) == 0xf0);
    }
  }

  private void parameter(int value) {
    int command = awaitingData;
    awaitingData = 0;
    switch (command) {
      case 0 -> toKeyboard(value);
      case SELECT_SET -> selectSet(value & 3);
      case WRITE_CONFIGURATION -> configuration = value;
      case WRITE_OUTPUT_PORT -> setLines((value & A20) != 0, (value & 1) == 0);
      default -> reply(value);
    }
  }

  private void toKeyboard(int command) {
    switch (command) {
      case 0xee -> reply(command);
      case SELECT_SET -> {
        awaitingData = command;
        reply(ACKNOWLEDGE);
      }
      case 0xf2 -> reply(ACKNOWLEDGE, 0xab, 0x41);
      case 0xff -> reply(ACKNOWLEDGE, 0xaa);
      default -> reply(ACKNOWLEDGE);
    }
  }

  /** Zero asks which set is in use. */
  private void selectSet(int set) {
    if (set == 0) {
      reply(ACKNOWLEDGE, isTranslating() ? TRANSLATED_SETS[scanCodeSet] : scanCodeSet);
    } else {
      scanCodeSet = set;
      reply(ACKNOWLEDGE);
    }
  }

  private boolean isTranslating() {
    return (configuration & TRANSLATES) != 0;
  }

  private void reply(int... bytes) {
    queue.clear();
    for (int value : bytes) {
      queue.add(value);
    }
  }

  private void setLines(boolean a20, boolean reset) {
    if (reset) {
      throw new Stop(
          Stop.Kind.RESTARTED, "The code reset the machine at " + machine.position() + ".");
    }
    machine.memory.setA20(a20);
  }

  @Override
  public long nextChange(int port) {
    return 0;
  }
}
