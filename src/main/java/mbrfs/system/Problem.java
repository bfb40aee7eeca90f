package mbrfs.system;

import java.util.Locale;
import mbrfs.codec.Printable;

/**
 * A reason why the system would not start. Its texts are printable.
 *
 * @param mayBeIntended whether all may be well, by something that the disk does not show
 */
public record Problem(Kind kind, String cause, String remedy, boolean mayBeIntended) {
  private static final int MAX_SHOWN = 200;

  /** Their codes are stable. */
  public enum Kind {
    ROOT_MISSING,
    BOOT_FILE_MISSING,
    ESP_NO_LOADER;

    public String code() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  public Problem {
    cause = Printable.of(cause);
    remedy = Printable.of(remedy);
  }

  Problem(Kind kind, String cause, String remedy) {
    this(kind, cause, remedy, false);
  }

  /** Keeps a value from the disk to a length that fits a message. */
  static String shown(String value) {
    return value.length() > MAX_SHOWN ? value.substring(0, MAX_SHOWN) + "..." : value;
  }
}
