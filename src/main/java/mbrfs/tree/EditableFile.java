package mbrfs.tree;

import java.io.IOException;
import java.util.Optional;

/** A small file whose writes are gathered in a {@link Draft} and applied in one step. */
record EditableFile(LiveImage image, Content content, Drafts drafts) implements Node {
  /** Starts the draft of one open file. */
  interface Drafts {
    Draft start(Transaction transaction, Access access) throws IOException;
  }

  @Override
  public long size() throws IOException {
    return content.get().length;
  }

  @Override
  public Optional<Refusal> writeProtection() {
    return image.writeProtection();
  }

  @Override
  public Handle open(Access access) throws IOException {
    return access == Access.READ
        ? new Snapshot(content)
        : new DraftHandle(drafts.start(new Transaction(image), access));
  }
}
