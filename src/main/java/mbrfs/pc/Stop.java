package mbrfs.pc;

/** The end of a run, thrown from wherever it comes about. The message is a sentence on why. */
public final class Stop extends RuntimeException {
  /** The ways in which a machine stops. */
  public enum Kind {
    /** INT 18h, which asks the firmware for the next disk. */
    GAVE_UP,
    RESTARTED,
    FAULT,
    HALTED,
    WAITING_FOR_KEY,
    LIMIT,
    UNSUPPORTED
  }

  private final Kind kind;

  public Stop(Kind kind, String reason) {
    super(reason, null, false, false);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
