package mbrfs.boot;

import mbrfs.codec.Printable;

/** Options that cannot be followed. The message is one line with the cause and the remedy. */
public final class BootOptionException extends Exception {
  BootOptionException(String message) {
    super(message);
  }

  static BootOptionException badValue(String option, String value, String wanted) {
    return new BootOptionException(
        option + " cannot be " + Printable.quoted(value) + "; use " + wanted);
  }
}
