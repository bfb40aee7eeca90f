package mbrfs.tree;

/** How a file is opened. */
public enum Access {
  READ,
  /** For writing in place, and perhaps reading. */
  UPDATE,
  /** With O_APPEND. */
  APPEND,
  /** With O_TRUNC. */
  REPLACE
}
