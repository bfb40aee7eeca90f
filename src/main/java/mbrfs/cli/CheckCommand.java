package mbrfs.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.Callable;
import mbrfs.check.Finding.Severity;
import mbrfs.check.Findings;
import mbrfs.disk.OpenImage;
import mbrfs.repair.Plan;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Say what is wrong with an image; exit with 1 on an error.")
final class CheckCommand implements Callable<Integer> {
  @Mixin ImageArgument source;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Option(
      names = "--fail-on",
      paramLabel = "SEVERITY",
      description = "The least that gives exit code 1: error (default), warning or note.")
  String failOn = "error";

  @Override
  public Integer call() throws IOException, CommandException {
    Severity least =
        Arrays.stream(Severity.values())
            .filter(severity -> severity.label().equalsIgnoreCase(failOn))
            .findFirst()
            .orElseThrow(
                () ->
                    new CommandException(
                        "'" + failOn + "' is not a severity; give error, warning or note"));
    try (OpenImage image = source.openReadOnly()) {
      Plan plan = Plan.of(image, code -> json);
      Findings findings = plan.before();
      Terminal.print(json ? findings.json(plan::mends) : findings.text());
      return findings.reach(least) ? Exit.FAIL : Exit.SUCCESS;
    }
  }
}
