package mbrfs.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import mbrfs.check.Findings;
import mbrfs.disk.OpenImage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Say what is wrong with an image; exit with 1 on an error.")
final class CheckCommand implements Callable<Integer> {
  @Mixin ImageArgument source;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Override
  public Integer call() throws IOException, CommandException {
    try (OpenImage image = source.openReadOnly()) {
      Findings findings = Findings.of(image);
      Terminal.print(json ? findings.json() : findings.text());
      return findings.hasError() ? Exit.FAIL : Exit.SUCCESS;
    }
  }
}
