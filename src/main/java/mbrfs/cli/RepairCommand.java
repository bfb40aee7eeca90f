package mbrfs.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import mbrfs.disk.OpenImage;
import mbrfs.repair.Plan;
import mbrfs.repair.Step;
import mbrfs.tree.Caller;
import mbrfs.tree.Tree;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Mend what has one safe remedy; exit as check would afterwards.")
final class RepairCommand implements Callable<Integer> {
  @Mixin ImageArgument source;

  @Parameters(index = "1..*", paramLabel = "CODE", description = "Only findings with these codes.")
  List<String> codes = new ArrayList<>();

  @Option(
      names = {"-n", "--dry-run"},
      description = "Say what would be done, and change nothing.")
  boolean dryRun;

  @Override
  public Integer call() throws IOException, CommandException {
    try (OpenImage image = dryRun ? source.openReadOnly() : source.openWritable()) {
      Tree tree = new Tree(image, List.of(), Caller.COMMAND);
      Plan plan;
      try {
        plan = tree.repair(codes, dryRun);
        tree.sync();
      } catch (IOException e) {
        // The steps before the one that failed stand.
        tree.aftermath().forEach(Terminal::tell);
        throw e;
      }
      for (Step step : plan.steps()) {
        Terminal.print((dryRun ? "would mend " : "mended ") + step.line() + "\n");
      }
      for (String refusal : plan.refusals()) {
        Terminal.print("left " + refusal + "\n");
      }
      return (dryRun ? plan.before() : plan.after()).hasError() ? Exit.FAIL : Exit.SUCCESS;
    }
  }
}
