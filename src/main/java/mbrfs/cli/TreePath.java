package mbrfs.cli;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Names;
import mbrfs.codec.Printable;
import mbrfs.tree.Attributes;
import mbrfs.tree.Refusal;
import mbrfs.tree.Refusal.Reason;
import mbrfs.tree.Tree;

/** A PATH argument. */
final class TreePath {
  /** As in Linux. */
  private static final int MAX_LINKS = 40;

  private TreePath() {}

  /** {@code /boot/}, {@code ./boot} and {@code boot} are the same. No link is followed. */
  static String of(String given) {
    List<String> names = new ArrayList<>();
    for (String name : given.split("/", -1)) {
      step(names, name);
    }
    return String.join("/", names);
  }

  /** The same, with links followed as a mount would. Names may be spelled as {@code ls} does. */
  static String followed(Tree tree, String given) throws IOException {
    return resolve(tree, given, true);
  }

  /** As {@link #followed}, but for a link at its end. */
  static String unfollowed(Tree tree, String given) throws IOException {
    return resolve(tree, given, false);
  }

  private static String resolve(Tree tree, String given, boolean toTheEnd) throws IOException {
    Deque<String> ahead = new ArrayDeque<>(List.of(given.split("/", -1)));
    List<String> names = new ArrayList<>();
    int links = 0;
    while (!ahead.isEmpty()) {
      String name = ahead.pop();
      if (!Names.isOneStep(name) && Tree.isInPartition(String.join("/", names))) {
        requireFolder(tree, String.join("/", names));
      }
      if (!step(names, name) || !Tree.isInPartition(String.join("/", names))) {
        continue;
      }
      boolean isLink = statOrRespell(tree, names).filter(file -> file.inode().isLink()).isPresent();
      if (isLink && (toTheEnd || !ahead.isEmpty())) {
        if (++links > MAX_LINKS) {
          throw new Refusal(Reason.INVALID, "its links go round in a circle; name the file itself");
        }
        String[] target = tree.linkTarget(String.join("/", names)).split("/", -1);
        names.remove(names.size() - 1);
        for (int at = target.length - 1; at >= 0; at--) {
          ahead.push(target[at]);
        }
      }
    }
    return String.join("/", names);
  }

  /** Whether it ends in a name, and not in a slash or in dots, which only a folder can. */
  static boolean endsInName(String given) {
    return Names.isOneStep(given.substring(given.lastIndexOf('/') + 1));
  }

  private static void requireFolder(Tree tree, String path) throws IOException {
    if (!tree.require(path).isDirectory()) {
      throw new Refusal(Reason.NOT_DIRECTORY, path + " is not a directory; check the path");
    }
  }

  /** Java garbles an argument that is not UTF-8, so such names need their escapes. */
  private static Optional<Attributes> statOrRespell(Tree tree, List<String> names)
      throws IOException {
    int last = names.size() - 1;
    String given = names.get(last);
    Optional<Attributes> found = tree.stat(String.join("/", names));
    if (found.isPresent() || !given.contains("\\")) {
      return found;
    }
    for (String name : tree.list(String.join("/", names.subList(0, last)))) {
      if (Printable.of(name).equals(given)) {
        names.set(last, name);
      }
    }
    return tree.stat(String.join("/", names));
  }

  /** Returns whether it went down. */
  private static boolean step(List<String> names, String name) {
    if (name.equals("..") && !names.isEmpty()) {
      names.remove(names.size() - 1);
    }
    return Names.isOneStep(name) && names.add(name);
  }
}
