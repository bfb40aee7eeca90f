package mbrfs.tree;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;

/** A file of the tree. */
interface Node {
  long size() throws IOException;

  /** Why it cannot be opened for writing, if it cannot. */
  Optional<Refusal> writeProtection();

  /** Write protection has been checked. */
  Handle open(Access access) throws IOException;

  /** Empty for a file that is as old as the image. */
  default Optional<Instant> modified() {
    return Optional.empty();
  }
}
