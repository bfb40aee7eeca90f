package mbrfs.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import mbrfs.boot.BootOptionException;
import mbrfs.boot.BootOptions;
import mbrfs.boot.BootResult;
import mbrfs.boot.Matrix;
import mbrfs.boot.Verdict;
import mbrfs.disk.OpenImage;
import mbrfs.tree.BootRuns;
import mbrfs.tree.Caller;
import mbrfs.tree.Tree;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Run an image's boot code on an emulated PC, and report.",
    footerHeading = "%nKEY=VALUE:%n",
    footer = {
      "  until=handoff|protected-mode|end   Where to stop",
      "  keys=a1<enter>                     Keys to type when the guest asks",
      "  type-ahead=yes|no                  Whether the keys are there from the start",
      "  firmware=NAME                      default, cs-07c0, dirty, chs-only,",
      "                                     drive-81 or strict",
      "  order=0x81,0x80                    The boot sequence",
      "  media=disk|floppy                  What kind of drive the image is",
      "  expect=OUTCOME, expect-text=TEXT   What must hold for the verdict pass",
      "  max-instructions=N                 The budget",
      "  trace=yes                          Record instructions in boot/trace",
      "  commit=yes                         Keep the guest's writes in the image",
      "",
      "Exits with 0 for pass, 1 for fail and 3 for undecided."
    })
final class BootCommand implements Callable<Integer> {
  @Mixin ImageArgument source;
  @Mixin AttachOption attach;

  @Parameters(index = "1..*", paramLabel = "KEY=VALUE", description = "Options of the run.")
  List<String> words = new ArrayList<>();

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Option(names = "--matrix", description = "Run under every firmware; exit with 1 if one departs.")
  boolean matrix;

  @Option(names = "--trace", description = "Print what boot/trace would hold, not the report.")
  boolean trace;

  @Override
  public Integer call() throws IOException, BootOptionException, CommandException {
    BootOptions options = BootOptions.parse(words);
    if (matrix && (options.commit() || trace)) {
      throw new CommandException("--matrix makes several runs; drop commit=yes and --trace");
    }
    try (OpenImage image = options.commit() ? source.openWritable() : source.openReadOnly()) {
      BootRuns runs = new Tree(image, attach.open(), Caller.COMMAND).bootRuns();
      runs.check(options);
      BootResult result = runs.result(options);
      if (matrix) {
        Matrix all = runs.matrix(options);
        Terminal.print(json ? all.json() : all.text());
        return all.departs() || result.verdict() == Verdict.FAIL ? Exit.FAIL : Exit.SUCCESS;
      }
      image.sync();
      Terminal.print(json ? result.json() : trace ? result.trace() : result.report());
      return switch (result.verdict()) {
        case PASS -> Exit.SUCCESS;
        case FAIL -> Exit.FAIL;
        case UNDECIDED -> Exit.UNDECIDED;
      };
    }
  }
}
