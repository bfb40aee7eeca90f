package mbrfs.boot;

import java.io.IOException;

/**
 * A run that has been made once. Its hazards, causes and files take further runs, which nobody
 * should wait for who only asks how it ended.
 */
public final class Unexplained {
  private final Run run;
  private final Runner runner;
  private final Assumptions assumptions;

  Unexplained(Run run, Runner runner, Assumptions assumptions) {
    this.run = run;
    this.runner = runner;
    this.assumptions = assumptions;
  }

  /** Right in all but its reports, and its verdict where that is to fail on findings. */
  public BootResult bare() {
    return new BootResult(run);
  }

  /** The disks must still hold what the run has read. */
  public BootResult explained() throws IOException, BootOptionException {
    Run judged = Harm.judge(assumptions.tried(run, runner), runner);
    return new BootResult(DiskCauses.add(Diagnosis.add(judged, runner), runner));
  }
}
