package mbrfs.x86;

/** The debug and model-specific registers, and the coprocessor's control word. */
final class SystemRegisters implements Stateful {
  static final int SYSENTER_CS = 0x174;
  static final int SYSENTER_ESP = 0x175;
  static final int SYSENTER_EIP = 0x176;

  private static final int EFER = 0xc000_0080;
  private static final int DEBUG_STATUS = 6;
  private static final int DEBUG_CONTROL = 7;
  private static final int STATUS_ALWAYS_SET = 0xffff_0ff0;
  private static final int CONTROL_ALWAYS_SET = 1 << 10;
  private static final int SINGLE_STEP = 1 << 14;

  /** The four breakpoints' switches, and the one that traps the use of these registers. */
  private static final int BREAKPOINTS_ENABLED = 0xff | 1 << 13;

  private static final int COPROCESSOR_DEFAULTS = 0x37f;

  private final Cpu cpu;
  private final int[] debug = new int[DEBUG_CONTROL + 1];
  private final long[] systemEntry = new long[SYSENTER_EIP + 1 - SYSENTER_CS];
  private int coprocessorControl = COPROCESSOR_DEFAULTS;

  SystemRegisters(Cpu cpu) {
    this.cpu = cpu;
  }

  int debugRegister(int number) {
    return switch (debugIndex(number)) {
      case DEBUG_STATUS -> debug[DEBUG_STATUS] | STATUS_ALWAYS_SET;
      case DEBUG_CONTROL -> debug[DEBUG_CONTROL] | CONTROL_ALWAYS_SET;
      default -> debug[number];
    };
  }

  void setDebugRegister(int number, int value) {
    if (debugIndex(number) == DEBUG_CONTROL && (value & BREAKPOINTS_ENABLED) != 0) {
      throw new Unsupported("a hardware breakpoint");
    }
    debug[debugIndex(number)] = value;
  }

  /** DR4 and DR5 are old names of DR6 and DR7. */
  private int debugIndex(int number) {
    boolean alias = number == 4 || number == 5;
    if (number > DEBUG_CONTROL || alias && cpu.control.hasDebugExtensions()) {
      throw Fault.invalidOpcode();
    }
    return alias ? number + 2 : number;
  }

  void noteSingleStep() {
    debug[DEBUG_STATUS] |= SINGLE_STEP;
  }

  long modelRegister(int number) {
    return number == EFER ? cpu.control.extendedFeatures() : systemEntry[entryIndex(number)];
  }

  void setModelRegister(int number, long value) {
    if (number == EFER) {
      cpu.control.setExtendedFeatures(value);
    } else {
      systemEntry[entryIndex(number)] = value;
    }
  }

  private static int entryIndex(int number) {
    if (number < SYSENTER_CS || number > SYSENTER_EIP) {
      throw new Unsupported("model-specific register 0x" + Integer.toHexString(number));
    }
    return number - SYSENTER_CS;
  }

  void resetCoprocessor() {
    coprocessorControl = COPROCESSOR_DEFAULTS;
  }

  int coprocessorControl() {
    return coprocessorControl;
  }

  void setCoprocessorControl(int word) {
    coprocessorControl = word;
  }
}
