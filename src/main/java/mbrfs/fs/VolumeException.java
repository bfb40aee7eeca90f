package mbrfs.fs;

import java.io.IOException;
import mbrfs.codec.Printable;

/** A volume cannot do what was asked. The message gives the cause and the remedy. */
public final class VolumeException extends IOException {
  /** The kinds of failure that programs tell apart. */
  public enum Problem {
    DAMAGED,
    UNSUPPORTED,
    STALE,
    NOT_FOUND,
    EXISTS,
    IS_FOLDER,
    NOT_FOLDER,
    NOT_EMPTY,
    INVALID,
    NAME_TOO_LONG,
    FULL,
    TOO_BIG
  }

  private final Problem problem;

  /** The message may quote the disk, so it is made printable. */
  public VolumeException(Problem problem, String message) {
    super(Printable.of(message));
    this.problem = problem;
  }

  public static VolumeException notFound() {
    return new VolumeException(Problem.NOT_FOUND, "there is no such file; ls lists them");
  }

  public static VolumeException stale() {
    return new VolumeException(
        Problem.STALE, "another program replaced or removed it while it was open; open it again");
  }

  public Problem problem() {
    return problem;
  }
}
