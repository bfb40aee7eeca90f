package mbrfs.fuse;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import mbrfs.tree.Attributes;
import mbrfs.tree.Refusal;
import mbrfs.tree.Tree;

/**
 * libfuse has a node for each spelling of a name on FAT, and moves or removes only one. Whoever
 * uses another would go on with the next file to get that name, so such a change is refused.
 */
record Spellings(Tree tree, Path mountPoint, Supplier<Stream<OpenName>> openNames) {
  void requireRemovable(String name) throws Refusal {
    requireNoOther(name, openNames.get().filter(OpenName::isOpen).map(OpenName::path));
  }

  void requireMovable(String source, String target) throws IOException {
    requireRemovable(source);
    if (!isSameFile(source, target)) {
      requireRemovable(target);
    }
    if (Tree.isInPartition(source)
        && tree.stat(source).filter(Attributes::isDirectory).isPresent()) {
      requireNoOther(
          source,
          Processes.workingDirectories().stream()
              .filter(directory -> directory.startsWith(mountPoint))
              .map(directory -> mountPoint.relativize(directory).toString()));
    }
  }

  private void requireNoOther(String name, Stream<String> inUse) throws Refusal {
    int depth = name.split("/", -1).length;
    Optional<String> other =
        inUse
            .filter(Tree::isInPartition)
            .map(path -> List.of(path.split("/", -1)))
            .filter(steps -> steps.size() >= depth)
            .map(steps -> String.join("/", steps.subList(0, depth)))
            .distinct()
            .filter(path -> !path.equals(name) && isSameFile(name, path))
            .findAny();
    if (other.isPresent()) {
      throw new Refusal(
          Refusal.Reason.BUSY,
          "it is in use as " + other.get() + "; spell it the same way, or wait until it is closed");
    }
  }

  /** False on a volume that is only read, so that its own refusal is given. */
  private boolean isSameFile(String name, String other) {
    try {
      tree.requireWritable(name);
      return tree.require(name).inode().number() == tree.require(other).inode().number();
    } catch (IOException missingOrRefused) {
      return false;
    }
  }
}
