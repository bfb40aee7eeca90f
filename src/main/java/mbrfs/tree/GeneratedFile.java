package mbrfs.tree;

import java.io.IOException;
import java.util.Optional;
import mbrfs.tree.Refusal.Reason;

/** A small file that can only be read. */
record GeneratedFile(Content content) implements Node {
  static GeneratedFile text(Content.Text text) {
    return new GeneratedFile(Content.of(text));
  }

  @Override
  public long size() throws IOException {
    return content.get().length;
  }

  @Override
  public Optional<Refusal> writeProtection() {
    return readOnly();
  }

  static Optional<Refusal> readOnly() {
    return Optional.of(
        new Refusal(Reason.READ_ONLY_FILE, "it can only be read; ls -l shows what can be written"));
  }

  @Override
  public Handle open(Access access) throws IOException {
    return new Snapshot(content);
  }
}
