package mbrfs.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import mbrfs.codec.Bytes;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/** Makes, moves and removes names. Each method's order of writes is what a kill may cut short. */
final class Edits {
  private final Parts parts;
  private final Folders folders;
  private final OpenFiles openFiles;

  Edits(Parts parts, Folders folders, OpenFiles openFiles) {
    this.parts = parts;
    this.folders = folders;
    this.openFiles = openFiles;
  }

  void create(List<String> path, boolean isFolder) throws IOException {
    if (path.isEmpty() || folders.find(path) != null) {
      throw new VolumeException(Problem.EXISTS, "it exists already; choose another name");
    }
    Folder parent = folders.at(parentOf(path));
    LongName.requireValid(nameOf(path));
    Entry entry = Entry.create(isFolder, parts.isWide());
    if (isFolder) {
      entry = entry.withCluster(parts.takeZeroed(1).first());
      folders.forget(entry.cluster());
      ByteBuffer dots =
          ByteBuffer.allocate(2 * Entry.BYTES)
              .put(entry.withName(ShortName.SELF).bytes().toArray())
              .put(
                  entry.withName(ShortName.PARENT).withCluster(asParent(parent)).bytes().toArray());
      parts.medium().write(parts.regions().offsetOf(entry.cluster()), dots.flip());
    }
    parent.add(nameOf(path), entry);
    touchParentOf(path);
  }

  void remove(List<String> path) throws IOException {
    Item item = folders.require(path);
    OpenFiles.Shared open = openFiles.at(folders.spelling(path), item);
    Chain chain = clustersToRelease(path, item);
    item.parent().remove(item);
    release(chain);
    touchParentOf(path);
    openFiles.removed(open, chain);
  }

  private Chain clustersToRelease(List<String> path, Item item) throws IOException {
    if (!item.entry().isFolder()) {
      return parts.table().follow(item.entry()).whole(item.name());
    }
    Folder folder = folders.reread(path);
    if (!folder.items().isEmpty()) {
      throw new VolumeException(
          Problem.NOT_EMPTY, "the folder is not empty; remove its files first");
    }
    return folder.slots().chain();
  }

  private void release(Chain chain) throws IOException {
    folders.forget(chain.first());
    parts.allocator().release(chain);
  }

  void rename(List<String> from, List<String> to) throws IOException {
    List<String> source = folders.spelling(from);
    List<String> target = new ArrayList<>(folders.spelling(parentOf(to)));
    if (target.size() >= source.size() && target.subList(0, source.size()).equals(source)) {
      throw new VolumeException(Problem.INVALID, "a folder cannot go into itself; name another");
    }
    Folder parent = folders.at(target);
    Item replaced = parent.find(nameOf(to));
    target.add(replaced == null ? nameOf(to) : replaced.name());
    boolean replaces = replaced != null && !target.equals(source);
    Chain released = new Chain();
    OpenFiles.Shared open = null;
    if (replaced != null && replaces) {
      requireSameKind(folders.require(source), replaced);
      open = openFiles.at(target, replaced);
      released = clustersToRelease(target, replaced);
    }
    // A long path may have pushed the parent out of memory, and two copies would drift apart.
    folders.keep(parent);
    Item item = folders.require(source);
    Entry entry = item.entry();
    if (replaced != null && replaces) {
      replace(replaced, item);
    } else if (isIn(item, parent)) {
      target.set(target.size() - 1, item.parent().rename(item, nameOf(to)).name());
    } else {
      parent.add(nameOf(to), entry);
      item.parent().remove(item);
    }
    if (entry.isFolder()) {
      adopt(entry.cluster(), parent);
    }
    release(released);
    touchParentOf(source);
    touchParentOf(target);
    openFiles.removed(open, released);
    openFiles.moved(source, target);
  }

  /** A file that is replaced is at all times the old or the new one, and shares no cluster. */
  private static void replace(Item target, Item source) throws IOException {
    Entry entry = source.entry().withName(target.entry().name());
    if (entry.isFolder()) {
      // For a moment it has two names, since with none all that is in it would be lost.
      target.update(entry);
      source.parent().remove(source);
    } else {
      source.parent().remove(source);
      target.update(entry);
    }
  }

  private static void requireSameKind(Item source, Item target) throws VolumeException {
    if (source.entry().isFolder() != target.entry().isFolder()) {
      throw new VolumeException(
          target.entry().isFolder() ? Problem.IS_FOLDER : Problem.NOT_FOLDER,
          "a file and a folder cannot replace each other; remove the old one first");
    }
  }

  /** Points a moved folder's ".." at its new parent. */
  private void adopt(int cluster, Folder parent) throws IOException {
    folders.forget(cluster);
    long offset = parts.regions().offsetOf(cluster) + Entry.BYTES;
    Entry up = new Entry(Bytes.of(parts.medium().read(offset, Entry.BYTES)), parts.isWide());
    parts
        .medium()
        .write(offset, ByteBuffer.wrap(up.withCluster(asParent(parent)).bytes().toArray()));
  }

  private int asParent(Folder folder) {
    return parts.regions().asParent(folder.slots().chain().first());
  }

  private static boolean isIn(Item item, Folder folder) {
    return item.parent().slots().chain().first() == folder.slots().chain().first();
  }

  /** make and rsync go by a folder's time. The root has none. */
  private void touchParentOf(List<String> path) throws IOException {
    Item parent = folders.find(parentOf(path));
    if (parent != null) {
      parent.update(parent.entry().withModified(Instant.now()));
    }
  }

  private static List<String> parentOf(List<String> path) {
    return path.subList(0, path.size() - 1);
  }

  private static String nameOf(List<String> path) {
    return path.get(path.size() - 1);
  }
}
