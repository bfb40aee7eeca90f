package mbrfs.tree;

import java.io.IOException;
import java.util.List;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/** A path of the tree, taken apart. */
record Location(Directory root, List<String> names) {
  static Location of(Directory root, String path) {
    return new Location(root, path.isEmpty() ? List.of() : List.of(path.split("/", -1)));
  }

  @Nullable Node find() throws IOException {
    return names.isEmpty() ? root : root.find(names);
  }

  /** Where it is missing, the last directory on its way says why. */
  Node node() throws IOException {
    Node node = find();
    if (node == null) {
      throw parent().missing(name());
    }
    return node;
  }

  Directory directory() throws IOException {
    if (node() instanceof Directory directory) {
      return directory;
    }
    throw new Refusal(Reason.NOT_DIRECTORY, name() + " is not a directory; check the path");
  }

  Directory parent() throws IOException {
    if (names.isEmpty()) {
      throw Directory.isOne();
    }
    return new Location(root, names.subList(0, names.size() - 1)).directory();
  }

  /** The {@code files/partN} that it lies in. */
  Directory volumeRoot() throws IOException {
    return new Location(root, names.subList(0, Math.min(2, names.size()))).directory();
  }

  String name() {
    return names.get(names.size() - 1);
  }

  void renameTo(Location target) throws IOException {
    Directory from = parent();
    Directory to = target.parent();
    if (from.volume() != to.volume()) {
      // mv then copies, as it does between any two file systems.
      throw new Refusal(Reason.OTHER_VOLUME, "it would leave its file system; copy it instead");
    }
    from.rename(name(), to, target.name());
  }
}
