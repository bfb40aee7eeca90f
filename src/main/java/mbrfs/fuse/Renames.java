package mbrfs.fuse;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import mbrfs.tree.Tree;

/** Moves and removes names, which open files may be going by. */
final class Renames {
  private final Tree tree;
  private final Spellings spellings;
  private final Aliases aliases;
  private final OpenFiles<OpenFile> files;
  private final OpenFiles<OpenDirectory> directories;

  Renames(
      Tree tree,
      Path mountPoint,
      Aliases aliases,
      OpenFiles<OpenFile> files,
      OpenFiles<OpenDirectory> directories) {
    this.tree = tree;
    this.spellings = new Spellings(tree, mountPoint, this::openNames);
    this.aliases = aliases;
    this.files = files;
    this.directories = directories;
  }

  /** Whether it is a name of libfuse's making, and not one that a partition happens to have. */
  boolean isAlias(String path) {
    try {
      return Aliases.isAlias(path)
          && !(Tree.isInPartition(aliases.name(path)) && tree.stat(aliases.name(path)).isPresent());
    } catch (IOException unreadable) {
      return true;
    }
  }

  void unlink(String path) throws IOException {
    if (isAlias(path)) {
      aliases.remove(path);
    } else {
      spellings.requireRemovable(aliases.name(path));
      tree.remove(aliases.name(path));
    }
  }

  /** Before a rename over an open file, which may yet fail, nothing is removed. */
  void setAside(String path, String alias) throws IOException {
    String name = aliases.name(path);
    spellings.requireRemovable(name);
    if (Request.current().is(Request.UNLINK)) {
      tree.remove(name);
    }
    if (Tree.isInPartition(name)) {
      // Its old name may soon be another file's.
      follow(name, aliases.name(alias));
    } else {
      aliases.add(alias, path);
    }
  }

  void move(String from, String to) throws IOException {
    String source = aliases.name(from);
    String target = aliases.name(to);
    spellings.requireMovable(source, target);
    tree.rename(source, target);
    follow(source, target);
  }

  private Stream<OpenName> openNames() {
    return Stream.concat(
        files.all().map(file -> file.name), directories.all().map(directory -> directory.name));
  }

  private void follow(String from, String to) {
    openNames().forEach(name -> name.moved(from, to));
  }
}
