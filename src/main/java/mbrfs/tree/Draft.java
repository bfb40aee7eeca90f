package mbrfs.tree;

import java.io.IOException;

/** What has been written to a small file through one open handle. */
interface Draft {
  /** The file as its writer sees it. */
  byte[] view() throws IOException;

  /** As {@link Handle#isTruncated}. */
  default boolean isTruncated() {
    return false;
  }

  /** As {@link Handle#end}. */
  default long end() throws IOException {
    return view().length;
  }

  /** Refuses a bad write at once, since shells ignore errors from close. */
  void write(long offset, byte[] bytes) throws IOException;

  void truncate(long size) throws IOException;

  /** As {@link Handle#endTruncation}. */
  default void endTruncation() {}

  /** Whether it makes sense to save before the writer has finished. */
  default boolean isWhole() {
    return true;
  }

  /** Applies what was written since the last time. */
  void save() throws IOException;

  /** Takes back what was saved. */
  void undo() throws IOException;
}
