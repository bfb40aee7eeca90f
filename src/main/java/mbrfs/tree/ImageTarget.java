package mbrfs.tree;

import java.io.IOException;
import mbrfs.disk.Disk;

/** Text that edits the image. */
record ImageTarget(Transaction transaction, Meaning meaning) implements TextTarget {
  /** What a text does to a disk. */
  interface Meaning {
    void apply(Disk overlay, String text) throws IOException;

    /** The same for a text that may go on. It throws only what no more text could mend. */
    default void begin(Disk overlay, String text) throws IOException {
      apply(overlay, text);
    }
  }

  @Override
  public void check(String text) throws IOException {
    transaction.rehearse(overlay -> meaning.begin(overlay, text));
  }

  @Override
  public void apply(String text) throws IOException {
    transaction.replace(overlay -> meaning.apply(overlay, text));
  }

  @Override
  public void undo() throws IOException {
    transaction.rollBack();
  }

  @Override
  public void settle() {
    transaction.settle();
  }
}
