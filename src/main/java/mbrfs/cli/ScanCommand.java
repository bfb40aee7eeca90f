package mbrfs.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import mbrfs.disk.OpenImage;
import mbrfs.scan.Scan;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Find lost partitions, and print a script for the file table.")
final class ScanCommand implements Callable<Integer> {
  @Mixin ImageArgument source;

  @Option(names = "--deep", description = "Look at every sector, not only at the likely ones.")
  boolean deep;

  @Override
  public Integer call() throws IOException, CommandException {
    Scan.Result result;
    try (OpenImage image = source.openReadOnly();
        Progress progress = new Progress(source.path.toString(), image.size())) {
      result = Scan.of(image, deep, progress::reached);
    }
    Terminal.print(result.script());
    // They are in the script too, where a pipe into write would hide them.
    if (!Terminal.isAt(Terminal.OUTPUT)) {
      result.warnings().forEach(Terminal::warn);
    }
    return Exit.SUCCESS;
  }
}
