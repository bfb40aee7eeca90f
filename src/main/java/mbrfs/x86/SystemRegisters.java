package mbrfs.x86;

import com.github.icedland.iced.x86.Register;

/** The control, debug and model-specific registers. */
final class SystemRegisters implements Stateful {
  private static final int PROTECTED = 1;
  private static final int EMULATE_COPROCESSOR = 4;
  private static final int TASK_SWITCHED = 8;
  private static final int HAS_387 = 0x10;
  private static final int PAGING = 1 << 31;
  private static final int EFER = 0xc000_0080;
  private static final int LONG_MODE = 1 << 8;
  private static final int DR7 = Register.DR0 + 7;
  private static final int BREAKPOINTS_ENABLED = 0xff;
  private static final int COPROCESSOR_DEFAULTS = 0x37f;

  private final Cpu cpu;
  private final int[] registers = new int[DR7 + 1 - Register.CR0];
  private int extendedFeatures;
  private int coprocessorControl = COPROCESSOR_DEFAULTS;

  SystemRegisters(Cpu cpu) {
    this.cpu = cpu;
    registers[0] = HAS_387;
  }

  boolean isProtected() {
    return (registers[0] & PROTECTED) != 0;
  }

  /** Reads a control or debug register, named by the decoder's constant. */
  int get(int register) {
    return registers[index(register)];
  }

  void set(int register, int value) {
    if (register == DR7 && (value & BREAKPOINTS_ENABLED) != 0) {
      throw new Unsupported("a hardware breakpoint");
    }
    if (register == Register.CR0 && (value & PAGING) != 0) {
      if ((value & PROTECTED) == 0) {
        throw Fault.protection(0, "paging needs protected mode");
      }
      cpu.listener.pagingEnabled((extendedFeatures & LONG_MODE) != 0);
    }
    registers[index(register)] = register == Register.CR0 ? value | HAS_387 : value;
  }

  private static int index(int register) {
    if (register > DR7) {
      throw Fault.invalidOpcode();
    }
    return register - Register.CR0;
  }

  /** LMSW can enter protected mode but not leave it. */
  void setStatusWord(int word) {
    registers[0] = registers[0] & ~0xe | word & 0xf;
  }

  void clearTaskSwitched() {
    registers[0] &= ~TASK_SWITCHED;
  }

  long modelRegister(int number) {
    requireEfer(number);
    return extendedFeatures;
  }

  void setModelRegister(int number, int value) {
    requireEfer(number);
    extendedFeatures = value;
  }

  private static void requireEfer(int number) {
    if (number != EFER) {
      throw new Unsupported("model-specific register 0x" + Integer.toHexString(number));
    }
  }

  void resetCoprocessor() {
    setCoprocessorControl(COPROCESSOR_DEFAULTS);
  }

  int coprocessorControl() {
    return coprocessorControl;
  }

  void setCoprocessorControl(int word) {
    if ((registers[0] & (EMULATE_COPROCESSOR | TASK_SWITCHED)) != 0) {
      throw Fault.noCoprocessor();
    }
    coprocessorControl = word;
  }
}
