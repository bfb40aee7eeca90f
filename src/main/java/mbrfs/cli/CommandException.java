package mbrfs.cli;

import java.io.IOException;
import mbrfs.tree.Refusal;

/** A command cannot go on. The message gives the cause and the remedy. */
final class CommandException extends Exception {
  CommandException(String message) {
    super(message);
  }

  /** A failure on a file of the tree, worded as {@code last-error} would have it. */
  CommandException(String path, IOException failure) {
    super(path + ": " + Refusal.of(failure).getMessage(), failure);
  }
}
