package mbrfs.tree;

import java.io.IOException;

/** Where the text of one open file takes effect. */
interface TextTarget {
  /** Throws what {@link #apply} would, and changes nothing. */
  void check(String text) throws IOException;

  /** Takes the place of any earlier text. */
  void apply(String text) throws IOException;

  /** Takes back what was applied. */
  void undo() throws IOException;

  /** Lets what was applied stand for good. */
  void settle();
}
