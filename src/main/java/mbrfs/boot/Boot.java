package mbrfs.boot;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import mbrfs.boot.watch.Onlooker;
import mbrfs.disk.Disk;

/**
 * Runs boot code. In each method the first disk is the image and the others are attached; none is
 * ever written. A run polls {@code cancelled}, and throws {@link CancellationException} once that
 * holds.
 */
public final class Boot {
  private Boot() {}

  public static BootResult run(List<Disk> disks, BootOptions options, BooleanSupplier cancelled)
      throws IOException, BootOptionException {
    return once(disks, options, cancelled).explained();
  }

  public static Unexplained once(List<Disk> disks, BootOptions options, BooleanSupplier cancelled)
      throws IOException, BootOptionException {
    Runner runner = new Runner(disks, cancelled);
    Assumptions assumptions = new Assumptions();
    return new Unexplained(run(runner, options, assumptions), runner, assumptions);
  }

  /** The processor at the end of the run, which is made twice for that. */
  public static String state(List<Disk> disks, BootOptions options, BooleanSupplier cancelled)
      throws IOException, BootOptionException {
    Runner runner = new Runner(disks, cancelled);
    return StateReport.of(run(runner, options, Onlooker.NOBODY), runner);
  }

  /** Checks that the options fit the disks. */
  public static void validate(List<Disk> disks, BootOptions options)
      throws IOException, BootOptionException {
    BootDisk.sequence(BootDisk.connect(disks, options), options);
  }

  /** Runs under each firmware of the matrix, whichever the options name. */
  public static Matrix matrix(List<Disk> disks, BootOptions options, BooleanSupplier cancelled)
      throws IOException, BootOptionException {
    Runner runner = new Runner(disks, cancelled);
    List<Run> runs = new ArrayList<>();
    Run accepted = null;
    for (Profile firmware : Profile.of(options.matrix())) {
      BootOptions untraced = options.with(firmware, false);
      Run run = run(runner, untraced, Onlooker.NOBODY);
      runs.add(run);
      if (firmware == Profile.STRICT && !refusals(run).equals(refusals(runs.get(0)))) {
        accepted = run(untraced, (how, variant) -> Reruns.excused(runner, how, variant));
      }
    }
    return new Matrix(runs, accepted);
  }

  private static List<String> refusals(Run run) {
    return run.stages().stream().map(stage -> stage.refusal).filter(why -> !why.isEmpty()).toList();
  }

  /** Makes one run on a new machine. */
  private interface Attempt {
    Run make(BootOptions options, Session.Variant variant) throws IOException, BootOptionException;
  }

  private static Run run(Runner runner, BootOptions options, Onlooker onlooker)
      throws IOException, BootOptionException {
    return run(
        options,
        (how, variant) ->
            runner.once(how, variant, variant.doubt() == null ? onlooker : Onlooker.NOBODY));
  }

  private static Run run(BootOptions options, Attempt attempt)
      throws IOException, BootOptionException {
    boolean segmented = options.firmware() == Profile.CS_07C0;
    boolean ahead = options.typeAhead().orElse(false);
    Run run = attempt.make(options, new Session.Variant(segmented, ahead, null));
    // Code that looks for a key once and goes on is only stopped by one that is already down.
    if (options.typeAhead().isEmpty()
        && !options.keys().isEmpty()
        && run.totals().keysLeft() == options.keys().size()
        && run.totals().keyboardPolled()) {
      ahead = true;
      run = attempt.make(options, new Session.Variant(segmented, true, null));
    }
    Span doubt = run.totals().doubt();
    if (doubt == null) {
      return run;
    }
    BootOptions untraced = options.with(options.firmware(), false);
    Ending other = attempt.make(untraced, new Session.Variant(segmented, ahead, doubt)).ending();
    return other.isCutKernel() ? run.withoutKernel(other) : run;
  }
}
