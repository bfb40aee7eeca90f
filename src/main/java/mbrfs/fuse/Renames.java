package mbrfs.fuse;

import java.io.IOException;
import mbrfs.tree.Tree;

/** Moves and removes names, which open files may be going by. */
final class Renames {
  private final Tree tree;
  private final Aliases aliases;
  private final OpenFiles<OpenFile> files;
  private final OpenFiles<OpenDirectory> directories;

  Renames(
      Tree tree, Aliases aliases, OpenFiles<OpenFile> files, OpenFiles<OpenDirectory> directories) {
    this.tree = tree;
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
      tree.remove(aliases.name(path));
    }
  }

  /** Before a rename over an open file, which may yet fail, nothing is removed. */
  void setAside(String path, String alias) throws IOException {
    String name = aliases.name(path);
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
    tree.rename(aliases.name(from), aliases.name(to));
    follow(aliases.name(from), aliases.name(to));
  }

  private void follow(String from, String to) {
    files.all().forEach(file -> file.name.moved(from, to));
    directories.all().forEach(directory -> directory.name.moved(from, to));
  }
}
