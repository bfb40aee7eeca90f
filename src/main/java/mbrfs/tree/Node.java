package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import mbrfs.disk.Storage;
import mbrfs.tree.Refusal.Reason;

/** A file, a link or a {@link Directory}. */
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

  default Attributes attributes(String path, Storage image) throws IOException {
    Instant time = modified().orElseGet(image::modified);
    return new Attributes(this instanceof Directory, writeProtection().isEmpty(), size(), time)
        .numberedBy(path);
  }

  /** Empty where the image's own figures apply. */
  default Optional<Space> space() throws IOException {
    return Optional.empty();
  }

  default String linkTarget() throws IOException {
    throw new Refusal(Reason.INVALID, "it is not a link; open the file itself");
  }

  // A view has no place for modes, owners and times, but editors and cp -p must succeed.

  default void setModified(Instant time) throws IOException {}

  default void setPermissions(int permissions) throws IOException {}

  default void setOwner() throws IOException {}
}
