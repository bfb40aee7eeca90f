package mbrfs.tree;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Names;
import mbrfs.disk.Storage;
import mbrfs.fs.FileInfo;
import mbrfs.fs.Links;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeException;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/** A file or link in a partition, as it was when it was found. */
class VolumeNode implements Node {
  /** Stands in for a root that cannot be read, so that going into it tells why. */
  private static final FileInfo UNREADABLE =
      new FileInfo(FileInfo.Kind.FOLDER, 0, 0, 0755, 1, Instant.EPOCH);

  /** Each request follows its whole path, so a walk down takes the square of the depth. */
  private static final int MAX_DEPTH = 1024;

  final VolumeAccess access;
  final List<String> path;
  private final FileInfo info;

  VolumeNode(VolumeAccess access, List<String> path, FileInfo info) {
    this.access = access;
    this.path = path;
    this.info = info;
  }

  static @Nullable Node at(VolumeAccess access, List<String> path) throws IOException {
    if (path.size() > MAX_DEPTH) {
      throw new Refusal(
          Reason.NAME_TOO_LONG,
          "it lies more than " + MAX_DEPTH + " folders deep; move one of them further up");
    }
    FileInfo info;
    try {
      info = access.read(volume -> volume.find(path)).orElse(null);
    } catch (VolumeException e) {
      if (!path.isEmpty()) {
        throw e;
      }
      info = UNREADABLE;
    }
    if (info == null) {
      return null;
    }
    return info.kind() == FileInfo.Kind.FOLDER
        ? new VolumeFolder(access, path, info)
        : new VolumeNode(access, path, info);
  }

  boolean isInReadOnlyVolume() {
    return access.readOnlyReason().isPresent();
  }

  Optional<String> caveat() throws IOException {
    return access.volumes().locked(access.live()::needsReplay)
        ? Optional.of("the journal was not replayed, so files may be out of date; see mbrfs check")
        : Optional.empty();
  }

  @Override
  public long size() {
    return info.size();
  }

  @Override
  public Attributes attributes(String treePath, Storage image) throws IOException {
    Attributes own = access.attributes(info);
    if (path.isEmpty() && info.modified().equals(Instant.EPOCH)) {
      return new Attributes(true, own.isWritable(), 0, image.modified(), own.inode());
    }
    return own.inode().isLink() ? own.withSize(Names.encode(linkTarget()).length) : own;
  }

  @Override
  public Optional<Space> space() throws IOException {
    Volume.Space space = access.read(Volume::space);
    return Optional.of(new Space(space.blockSize(), space.blocks(), space.freeBlocks()));
  }

  @Override
  public String linkTarget() throws IOException {
    return info.kind() == FileInfo.Kind.LINK
        ? access.read(volume -> Links.confined(volume, path))
        : Node.super.linkTarget();
  }

  @Override
  public Optional<Refusal> writeProtection() {
    return access.readOnlyReason().isPresent() || access.mayWrite(info)
        ? access.writeProtection()
        : Optional.of(new Refusal(Reason.READ_ONLY_FILE, "it is marked read-only; chmod u+w it"));
  }

  @Override
  public Handle open(Access how) throws IOException {
    if (info.kind() == FileInfo.Kind.LINK) {
      throw new Refusal(Reason.INVALID, "it is a link; open what it leads to");
    }
    return VolumeHandle.open(access, path, how);
  }

  @Override
  public void setModified(Instant time) throws IOException {
    access.change(volume -> volume.setModified(path, time));
  }

  @Override
  public void setPermissions(int permissions) throws IOException {
    access.change(volume -> volume.setReadOnly(path, (permissions & 0222) == 0));
  }

  @Override
  public void setOwner() throws IOException {
    access.requireWritable();
  }
}
