package mbrfs.tree;

import java.io.IOException;
import java.util.Optional;
import mbrfs.fs.FileInfo;
import mbrfs.fs.Volume;
import mbrfs.fs.WritableVolume;
import mbrfs.tree.Refusal.Reason;

/**
 * The way to one volume for the nodes and open files in it.
 *
 * @param readOnlyReason why it cannot be written, as a refusal words it
 */
record VolumeAccess(
    Volumes volumes, LiveVolume live, Caller caller, Optional<String> readOnlyReason) {
  interface Reading<T> {
    T from(Volume volume) throws IOException;
  }

  interface Change {
    void make(WritableVolume volume) throws IOException;
  }

  <T> T read(Reading<T> reading) throws IOException {
    return volumes.locked(() -> reading.from(volumes.use(live)));
  }

  void change(Change change) throws IOException {
    requireWritable();
    read(
        volume -> {
          if (!(volume instanceof WritableVolume writable)) {
            throw LiveVolume.gone();
          }
          change.make(writable);
          live.settle();
          return writable;
        });
  }

  Optional<Refusal> writeProtection() {
    return readOnlyReason.map(reason -> new Refusal(Reason.READ_ONLY_IMAGE, reason));
  }

  void requireWritable() throws Refusal {
    if (readOnlyReason.isPresent()) {
      throw writeProtection().orElseThrow();
    }
  }

  boolean mayWrite(FileInfo file) {
    return readOnlyReason.isEmpty()
        && ((file.permissions() & 0200) != 0 || caller.overridesPermissions());
  }

  Attributes attributes(FileInfo file) {
    boolean isLink = file.kind() == FileInfo.Kind.LINK;
    return new Attributes(
        file.kind() == FileInfo.Kind.FOLDER,
        mayWrite(file),
        file.size(),
        file.modified(),
        new Attributes.Inode(live.inodeOf(file), file.permissions(), file.links(), isLink),
        file.dataBytes() < file.size() ? size -> file.dataBytes() : null);
  }
}
