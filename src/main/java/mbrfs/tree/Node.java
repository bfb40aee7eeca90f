package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;

/** A file of the tree. */
interface Node {
  long size() throws IOException;

  /** Why it cannot be opened for writing, if it cannot. */
  Optional<Refusal> writeProtection();

  /** Write protection has been checked. */
  Handle open(Access access) throws IOException;

  /** For a file that is known to be small. */
  default byte[] readWhole() throws IOException {
    try (Handle handle = open(Access.READ)) {
      byte[] bytes = new byte[(int) handle.size()];
      handle.read(0, ByteBuffer.wrap(bytes));
      return bytes;
    }
  }

  /** Empty for a file that is as old as the image. */
  default Optional<Instant> modified() {
    return Optional.empty();
  }
}
