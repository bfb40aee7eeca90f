package mbrfs.fs.fat;

import java.io.IOException;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/** Runs each operation on a volume: on fresh bytes, and a change in full or not at all. */
final class Operations {
  interface Operation<T> {
    T run() throws IOException;
  }

  interface Change {
    void run() throws IOException;
  }

  /** With none but our own writes known, audits take at most this fraction of the time. */
  private static final int AUDIT_SHARE = 10;

  private final Parts parts;
  private final Folders folders;
  private long forgettings;
  private boolean audited;
  private long auditDue;

  Operations(Parts parts, Folders folders) {
    this.parts = parts;
    this.folders = folders;
  }

  /** Goes up whenever what was read before may no longer be used. */
  long forgettings() {
    return forgettings;
  }

  void forget(boolean knownChanged) {
    forgetFolders();
    if (knownChanged || !audited || System.nanoTime() - auditDue > 0) {
      audited = false;
      parts.allocator().forget();
    }
  }

  private void forgetFolders() {
    forgettings++;
    folders.forget();
  }

  <T> T read(Operation<T> operation) throws IOException {
    for (int attempt = 0; attempt < 3; attempt++) {
      parts.table().forget();
      try {
        return operation.run();
      } catch (Outdated e) {
        forget(true);
      }
    }
    throw new VolumeException(
        Problem.STALE, "another program is changing the FAT volume; try again when it is done");
  }

  <T> T change(Operation<T> operation) throws IOException {
    return read(
        () -> {
          audit();
          try {
            T result = operation.run();
            parts.medium().settle();
            return result;
          } catch (IOException | RuntimeException | Error e) {
            takeBack(e);
            throw e;
          }
        });
  }

  void make(Change change) throws IOException {
    change(
        () -> {
          change.run();
          return change;
        });
  }

  private void takeBack(Throwable failure) {
    if (parts.medium().hasChanges() || !(failure instanceof VolumeException)) {
      forget(true);
    }
    try {
      parts.medium().takeBack();
    } catch (IOException stillFailing) {
      failure.addSuppressed(stillFailing);
    }
  }

  private void audit() throws IOException {
    if (audited) {
      return;
    }
    long start = System.nanoTime();
    try {
      Audit.require(parts);
    } catch (VolumeException e) {
      throw new VolumeException(e.problem(), "nothing is written, since " + e.getMessage());
    }
    long end = System.nanoTime();
    audited = true;
    auditDue = end + AUDIT_SHARE * (end - start);
  }
}
