package mbrfs.x86;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A processor exception on its way to the guest's handler. The message names it. */
public final class Fault extends RuntimeException {
  static final int INVALID_TSS = 10;
  static final int NOT_PRESENT = 11;
  static final int STACK = 12;
  static final int PROTECTION = 13;

  private static final int DIVIDE = 0;
  private static final int DOUBLE = 8;
  private static final int PAGE = 14;
  private static final int NO_CODE = -1;
  private static final int EXTERNAL = 1;

  private final int vector;
  private int errorCode;
  private @Nullable Segment exceeded;
  private OptionalInt newTaskOffset = OptionalInt.empty();

  private Fault(int vector, int errorCode, String what) {
    super(what, null, false, false);
    this.vector = vector;
    this.errorCode = errorCode;
  }

  private static Fault explained(int vector, int errorCode, String why) {
    String name =
        switch (vector) {
          case INVALID_TSS -> "an invalid TSS";
          case NOT_PRESENT -> "a descriptor that is not present";
          case STACK -> "a stack fault";
          case PAGE -> "a page fault";
          default -> "a general protection fault";
        };
    return new Fault(vector, errorCode, name + " (" + why + ")");
  }

  static Fault divide() {
    return new Fault(DIVIDE, NO_CODE, "a divide error");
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

  static Fault notPresent(int errorCode, String which) {
    return explained(NOT_PRESENT, errorCode, which);
  }

  static Fault stack(String why) {
    return explained(STACK, 0, why);
  }

  static Fault protection(int errorCode, String why) {
    return explained(PROTECTION, errorCode, why);
  }

  static Fault page(int errorCode, String why) {
    return explained(PAGE, errorCode, why);
  }

  /** One of the four exceptions whose error code names a selector. */
  static Fault refused(int vector, int selector, String why) {
    String name = "selector 0x" + Integer.toHexString(selector);
    return explained(
        vector, Selector.withRing(selector, 0), vector == NOT_PRESENT ? name : name + " " + why);
  }

  static Fault pastCodeLimit() {
    return protection(0, "execution goes past the limit of CS");
  }

  static Fault pastLimit(Segment segment, String why) {
    Fault fault = segment.name().equals("SS") ? stack(why) : protection(0, why);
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

  /** What is delivered when delivering this has raised another: that one, or a double fault. */
  Fault followedBy(Fault another) {
    boolean doubles =
        vector == PAGE || (vector == DIVIDE || namesSelector()) && another.namesSelector();
    return doubles ? new Fault(DOUBLE, 0, what()) : another;
  }

  /** Marks it as raised on the way to a handler that no instruction has asked for. */
  Fault external() {
    errorCode |= namesSelector() ? EXTERNAL : 0;
    return this;
  }

  /** Marks it as raised when a task switch could no longer be taken back. */
  Fault inNewTask(int offset) {
    newTaskOffset = OptionalInt.of(offset);
    return this;
  }

  /** The offset that its handler returns to, given that of the instruction that raised it. */
  int returnOffset(int instruction) {
    return newTaskOffset.orElse(instruction);
  }

  private boolean namesSelector() {
    return vector >= INVALID_TSS && vector <= PROTECTION;
  }

  boolean isDouble() {
    return vector == DOUBLE;
  }

  boolean hasErrorCode() {
    return errorCode != NO_CODE;
  }

  int errorCode() {
    return errorCode;
  }
}
