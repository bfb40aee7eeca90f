package mbrfs.cli;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import mbrfs.codec.Printable;
import mbrfs.disk.OpenImage;
import mbrfs.tree.Attributes;
import mbrfs.tree.Caller;
import mbrfs.tree.Refusal;
import mbrfs.tree.Tree;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "List an image's files, without mounting.")
final class LsCommand implements Callable<Integer> {
  @Mixin ImageArgument source;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "PATH",
      description = "Such as boot or files/part1.")
  String given = "";

  @Option(names = "-l", description = "Show sizes in bytes too, and where links lead.")
  boolean withSizes;

  @Override
  public Integer call() throws IOException, CommandException {
    try (OpenImage image = source.openReadOnly()) {
      Tree tree = new Tree(image, List.of(), Caller.COMMAND);
      try {
        tree.caveat(TreePath.of(given)).ifPresent(Terminal::warn);
        list(tree, resolve(tree));
      } catch (IOException e) {
        throw new CommandException(given.isEmpty() ? source.path.toString() : given, e);
      }
    }
    return Exit.SUCCESS;
  }

  /** As in ls(1), a link stands for itself with -l, and where it leads nowhere. */
  private String resolve(Tree tree) throws IOException {
    String own = TreePath.unfollowed(tree, given);
    try {
      String target = withSizes ? own : TreePath.followed(tree, given);
      return tree.stat(target).isPresent() ? target : own;
    } catch (Refusal leadsNowhere) {
      return own;
    }
  }

  /** Prints what can be read before it fails for what cannot. */
  private void list(Tree tree, String path) throws IOException, CommandException {
    if (!tree.require(path).isDirectory()) {
      Terminal.print(line(tree, path, TreePath.of(given)));
      return;
    }
    Set<String> names = new TreeSet<>();
    IOException failure = null;
    try {
      tree.list(path, names::add);
    } catch (IOException e) {
      failure = e;
    }
    StringBuilder text = new StringBuilder();
    for (String name : names) {
      try {
        text.append(line(tree, TreePath.of(path + "/" + name), name));
      } catch (IOException e) {
        failure = e;
      }
    }
    Terminal.print(text.toString());
    if (failure != null) {
      throw failure;
    }
  }

  private String line(Tree tree, String path, String name) throws IOException {
    if (!withSizes) {
      return Printable.of(name) + "\n";
    }
    Attributes file = tree.require(path);
    String kind = file.isDirectory() && Tree.isInPartition(path) ? "/" : "";
    String shown = name + (file.inode().isLink() ? " -> " + tree.linkTarget(path) : kind);
    return String.format(Locale.ROOT, "%13d  %s\n", file.size(), Printable.of(shown));
  }
}
