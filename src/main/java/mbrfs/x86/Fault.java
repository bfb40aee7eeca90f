package mbrfs.x86;

import org.jspecify.annotations.Nullable;

/** A processor exception on its way to the guest's handler. The message names it. */
public final class Fault extends RuntimeException {
  private static final int DOUBLE_FAULT = 8;
  private static final int STACK_FAULT = 12;
  private static final int NO_CODE = -1;

  private final int vector;
  private final int errorCode;
  private @Nullable Segment exceeded;

  private Fault(int vector, int errorCode, String what) {
    super(what, null, false, false);
    this.vector = vector;
    this.errorCode = errorCode;
  }

  static Fault divide() {
    return new Fault(0, NO_CODE, "a divide error");
  }

  static Fault bound() {
    return new Fault(5, NO_CODE, "an index out of bounds");
  }

  static Fault invalidOpcode() {
    return new Fault(6, NO_CODE, "an invalid opcode");
  }

  static Fault noCoprocessor() {
    return new Fault(7, NO_CODE, "a coprocessor fault");
  }

  /** It keeps the name of its cause, which is what a reader wants to know. */
  static Fault doubled(Fault cause) {
    return new Fault(DOUBLE_FAULT, 0, cause.what());
  }

  static Fault notPresent(int errorCode) {
    return new Fault(11, errorCode, "a descriptor that is not present");
  }

  static Fault stack(int errorCode) {
    return new Fault(STACK_FAULT, errorCode, "a stack fault");
  }

  static Fault protection(int errorCode, String why) {
    return new Fault(13, errorCode, "a general protection fault (" + why + ")");
  }

  static Fault pastLimit(Segment segment, String why) {
    Fault fault =
        segment.name().equals("SS")
            ? new Fault(STACK_FAULT, 0, "a stack fault (" + why + ")")
            : protection(0, why);
    fault.exceeded = segment;
    return fault;
  }

  /** The segment whose limit an access went past, if that is the cause. */
  public @Nullable Segment exceeded() {
    return exceeded;
  }

  public int vector() {
    return vector;
  }

  public String what() {
    return String.valueOf(getMessage());
  }

  boolean isDouble() {
    return vector == DOUBLE_FAULT;
  }

  /** Negative where the exception pushes none. */
  int errorCode() {
    return errorCode;
  }
}
