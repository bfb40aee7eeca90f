package mbrfs.tree;

import java.io.IOException;
import java.util.Objects;
import mbrfs.disk.ImageException;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;
import mbrfs.table.TableException;

/** An operation on the files failed. The message gives the cause and what to do instead. */
public final class Refusal extends IOException {
  /** The kinds of failure that programs tell apart. */
  public enum Reason {
    NOT_FOUND,
    IS_DIRECTORY,
    NOT_DIRECTORY,
    INVALID,
    NO_SPACE,
    TOO_BIG,
    READ_ONLY_FILE,
    READ_ONLY_IMAGE,
    NOT_PERMITTED,
    UNSUPPORTED,
    STALE,
    INTERRUPTED,
    IO,
    EXISTS,
    NOT_EMPTY,
    NAME_TOO_LONG,
    OTHER_VOLUME,
    BUSY
  }

  private final Reason reason;

  public Refusal(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  /** Any failure as a refusal. */
  public static Refusal of(Throwable failure) {
    if (failure instanceof Refusal refusal) {
      return refusal;
    }
    String message = Objects.toString(failure.getMessage(), failure.toString());
    if (failure instanceof TableException) {
      return new Refusal(Reason.INVALID, message);
    }
    if (failure instanceof VolumeException refused) {
      return new Refusal(reasonFor(refused.problem()), message);
    }
    if (failure instanceof ImageException unusable) {
      return new Refusal(reasonFor(unusable.reason()), message);
    }
    if (!(failure instanceof IOException)) {
      return new Refusal(Reason.IO, "internal error (" + failure + "); please report it");
    }
    // Java gives no errno. The launcher sets a locale in which these are the words.
    if (message.contains("No space left") || message.contains("quota exceeded")) {
      return new Refusal(
          Reason.NO_SPACE, "the file system that holds the image is full; free some space there");
    }
    return new Refusal(Reason.IO, message + "; check the image and the disk that holds it");
  }

  private static Reason reasonFor(ImageException.Reason reason) {
    return switch (reason) {
      case UNUSABLE -> Reason.IO;
      case NOT_WRITABLE -> Reason.READ_ONLY_IMAGE;
      case LOCKED -> Reason.BUSY;
      case FIXED_SIZE -> Reason.NOT_PERMITTED;
      case FULL -> Reason.NO_SPACE;
    };
  }

  private static Reason reasonFor(Problem problem) {
    return switch (problem) {
      case DAMAGED -> Reason.IO;
      case UNSUPPORTED -> Reason.UNSUPPORTED;
      case STALE -> Reason.STALE;
      case NOT_FOUND -> Reason.NOT_FOUND;
      case EXISTS -> Reason.EXISTS;
      case IS_FOLDER -> Reason.IS_DIRECTORY;
      case NOT_FOLDER -> Reason.NOT_DIRECTORY;
      case NOT_EMPTY -> Reason.NOT_EMPTY;
      case INVALID -> Reason.INVALID;
      case NAME_TOO_LONG -> Reason.NAME_TOO_LONG;
      case FULL -> Reason.NO_SPACE;
      case TOO_BIG -> Reason.TOO_BIG;
    };
  }

  public Reason reason() {
    return reason;
  }

  @Override
  public String getMessage() {
    return Objects.requireNonNull(super.getMessage());
  }
}
