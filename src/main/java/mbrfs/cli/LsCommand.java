package mbrfs.cli;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import mbrfs.disk.Image;
import mbrfs.tree.Attributes;
import mbrfs.tree.Caller;
import mbrfs.tree.Tree;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "List an image's files, without mounting.")
final class LsCommand implements Callable<Integer> {
  @Mixin ImageArgument source;

  @Parameters(index = "1", arity = "0..1", paramLabel = "PATH", description = "boot, or a file.")
  String given = "";

  @Option(names = "-l", description = "Show sizes in bytes too.")
  boolean withSizes;

  @Override
  public Integer call() throws IOException, CommandException {
    String path = TreePath.of(given);
    StringBuilder text = new StringBuilder();
    try (Image image = source.openReadOnly()) {
      Tree tree = new Tree(image, List.of(), Caller.COMMAND);
      boolean isDirectory = stat(tree, path).isDirectory();
      for (String name : isDirectory ? new TreeSet<>(tree.list(path)) : List.of(path)) {
        if (withSizes) {
          long size = stat(tree, isDirectory ? TreePath.of(path + "/" + name) : name).size();
          text.append(String.format(Locale.ROOT, "%13d  ", size));
        }
        text.append(name).append('\n');
      }
    }
    Terminal.print(text.toString());
    return Exit.SUCCESS;
  }

  private static Attributes stat(Tree tree, String path) throws IOException, CommandException {
    return tree.stat(path)
        .orElseThrow(() -> new CommandException(path + ": there is no such file; ls lists them"));
  }
}
