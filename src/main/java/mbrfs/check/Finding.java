package mbrfs.check;

import java.util.Locale;

/** Something worth knowing about a disk. The code is stable; the message ends with a remedy. */
public record Finding(Severity severity, String code, String message) {
  /** Gravest first. */
  public enum Severity {
    /** Systems will misread the disk, or data is at risk. */
    ERROR,
    /** Some systems will fail with it. */
    WARNING,
    /** Fine if it is intended. */
    NOTE;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** As the file {@code check} shows it. */
  public String line() {
    return severity.label() + " " + code + " " + message;
  }
}
