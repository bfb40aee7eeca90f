package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the writes through one open file all or nothing. A flush has to save, since it may be the
 * last; but each program that shares a shell's redirection sends one, so a later failure takes back
 * what was saved.
 */
final class DraftHandle implements Handle {
  private final Draft draft;
  private @Nullable IOException failure;

  DraftHandle(Draft draft) {
    this.draft = draft;
  }

  @Override
  public synchronized long size() throws IOException {
    return draft.view().length;
  }

  @Override
  public boolean isTruncated() {
    return draft.isTruncated();
  }

  @Override
  public synchronized long end() throws IOException {
    return draft.end();
  }

  @Override
  public synchronized void read(long offset, ByteBuffer into) throws IOException {
    byte[] view = draft.view();
    Content.copy(view, isTruncated() ? end() : view.length, offset, into);
  }

  @Override
  public synchronized void write(long offset, ByteBuffer from) throws IOException {
    byte[] bytes = new byte[from.remaining()];
    from.get(bytes);
    attempt(() -> draft.write(offset, bytes));
  }

  @Override
  public synchronized void truncate(long size) throws IOException {
    attempt(() -> draft.truncate(size));
  }

  @Override
  public synchronized void flush() throws IOException {
    if (failure == null) {
      attempt(draft::save);
    }
  }

  @Override
  public synchronized void flushWhatIsWhole() throws IOException {
    if (draft.isWhole()) {
      flush();
    }
  }

  @Override
  public void endTruncation() {
    draft.endTruncation();
  }

  /** After a failure nothing more is taken: the rest of a script is not a script. */
  private void attempt(Step step) throws IOException {
    if (failure != null) {
      throw failure;
    }
    try {
      step.run();
    } catch (IOException | RuntimeException | Error e) {
      failure = Refusal.of(e);
      draft.undo();
      throw e;
    }
  }
}
