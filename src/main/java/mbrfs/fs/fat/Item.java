package mbrfs.fs.fat;

import java.io.IOException;
import mbrfs.fs.FileInfo;

/**
 * A file or folder in its parent.
 *
 * @param slot that of its entry
 * @param pieces how many slots before that hold its long name
 */
record Item(Folder parent, String name, int slot, int pieces) {
  Entry entry() {
    return parent.slots().entryAt(slot);
  }

  /** Of its entry, on the volume. */
  long offset() {
    return parent.slots().offsetOf(slot);
  }

  /** FAT has no inodes. A folder keeps its cluster for life, and a file at least its slot. */
  FileInfo info() {
    Entry entry = entry();
    return entry.info(
        entry.isFolder()
            ? 2 * Integer.toUnsignedLong(entry.cluster()) + 1
            : 2 * (offset() / Entry.BYTES));
  }

  void update(Entry entry) throws IOException {
    parent.slots().write(slot, entry.bytes().toArray());
  }
}
