package mbrfs.disk;

import java.io.IOException;

/** An image cannot be used as asked. The message gives the cause and the remedy. */
public final class ImageException extends IOException {
  /** The causes that a caller may want to act on. */
  public enum Reason {
    UNUSABLE,
    NOT_WRITABLE,
    LOCKED,
    FIXED_SIZE,
    FULL
  }

  private final Reason reason;

  public ImageException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  public ImageException(String message) {
    this(Reason.UNUSABLE, message);
  }

  public Reason reason() {
    return reason;
  }
}
