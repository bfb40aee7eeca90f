package mbrfs.cli;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import mbrfs.disk.OpenImage;
import mbrfs.tree.Attributes;
import mbrfs.tree.Caller;
import mbrfs.tree.Tree;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Remove files in a FAT partition, without mounting.")
final class RmCommand implements Callable<Integer> {
  @Mixin ImageArgument source;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "PATH",
      description = "A file or an empty folder, such as files/part1/old.txt.")
  List<String> paths = new ArrayList<>();

  @Option(
      names = {"-r", "--recursive"},
      description = "Remove folders with all that is in them.")
  boolean recursive;

  @Override
  public Integer call() throws IOException, CommandException {
    try (OpenImage image = source.openWritable()) {
      Tree tree = new Tree(image, List.of(), Caller.COMMAND, true);
      // All are looked at first, so that a typing error removes nothing.
      for (String given : paths) {
        requireRemovable(tree, given);
      }
      for (String given : paths) {
        try {
          remove(tree, TreePath.of(given));
        } catch (IOException e) {
          throw new CommandException(given, e);
        }
      }
      tree.sync();
    }
    return Exit.SUCCESS;
  }

  private static void requireRemovable(Tree tree, String given) throws CommandException {
    if (!TreePath.of(given).matches("(?s)" + Tree.FILES + "/[^/]+/.+")) {
      throw new CommandException(
          given + " is not a file in a partition; name one below files/partN/");
    }
    if (!TreePath.endsInName(given.replaceFirst("/+\\z", ""))) {
      throw new CommandException(given + " ends in . or ..; name the folder itself");
    }
    try {
      tree.requireWritable(TreePath.of(given));
      // This refuses a slash or dots behind what is no folder.
      TreePath.unfollowed(tree, given);
      tree.require(TreePath.of(given));
    } catch (IOException e) {
      throw new CommandException(given, e);
    }
  }

  private void remove(Tree tree, String top) throws IOException {
    Deque<String> pending = new ArrayDeque<>(List.of(top));
    while (!pending.isEmpty()) {
      String path = pending.element();
      Optional<Attributes> found = tree.stat(path);
      boolean descends = recursive && found.filter(Attributes::isDirectory).isPresent();
      List<String> inside = descends ? tree.list(path) : List.of();
      inside.forEach(name -> pending.push(path + "/" + name));
      if (inside.isEmpty()) {
        pending.pop();
      }
      // An earlier PATH may have been the same file, or its folder.
      if (inside.isEmpty() && found.isPresent()) {
        tree.remove(path);
      }
    }
  }
}
