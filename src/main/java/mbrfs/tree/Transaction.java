package mbrfs.tree;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.disk.Patch;

/** The changes made through one open file, remembered so that they can be taken back. */
final class Transaction {
  private final LiveImage image;
  private final Map<Long, Patch> made = new HashMap<>();

  Transaction(LiveImage image) {
    this.image = image;
  }

  Cuts cuts() {
    return image.cuts();
  }

  /** Throws what {@link #replace} would, and changes nothing. */
  void rehearse(Edit edit) throws IOException {
    image.rehearse(instead(edit));
  }

  /** Throws where no change could be made, whatever it is. */
  void requireWritable() throws IOException {
    image.rehearse(overlay -> overlay.requireRange(0, Mbr.SIZE));
  }

  /** Makes a change on top of the earlier ones. */
  void add(Edit edit) throws IOException {
    remember(image.commit(edit));
  }

  private void remember(List<Patch> patches) {
    for (Patch patch : patches) {
      made.merge(patch.offset(), patch, Patch::followedBy);
    }
  }

  /** Makes a change in place of the earlier ones, in one step. */
  void replace(Edit edit) throws IOException {
    List<Patch> patches = image.commit(instead(edit));
    remember(patches);
    // A text is aimed at no bytes in particular, so those that it changed count as written.
    for (Patch patch : patches) {
      patch.changedOffsets().forEach(offset -> cuts().spare(offset, 1));
    }
  }

  void rollBack() throws IOException {
    if (!made.isEmpty()) {
      image.commit(this::revert);
      settle();
    }
  }

  /** Lets the changes so far stand for good. */
  void settle() {
    made.clear();
  }

  private Edit instead(Edit edit) {
    return overlay -> {
      revert(overlay);
      edit.applyTo(overlay);
    };
  }

  private void revert(Disk overlay) throws IOException {
    for (Patch patch : made.values()) {
      patch.revertOn(overlay);
    }
  }
}
