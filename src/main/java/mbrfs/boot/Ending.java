package mbrfs.boot;

import mbrfs.pc.Stop;

/** An outcome and a sentence on why. It is thrown where the run reaches what it was looking for. */
final class Ending extends RuntimeException {
  private final Outcome outcome;

  private boolean cutKernel;

  Ending(Outcome outcome, String reason) {
    super(reason, null, false, false);
    this.outcome = outcome;
  }

  static Ending ofCutKernel(String reason) {
    Ending ending = new Ending(Outcome.FAULT, reason);
    ending.cutKernel = true;
    return ending;
  }

  boolean isCutKernel() {
    return cutKernel;
  }

  static Ending of(Stop stop) {
    Outcome outcome =
        switch (stop.kind()) {
          case GAVE_UP, RESTARTED -> Outcome.BOOT_FAILED;
          case FAULT -> Outcome.FAULT;
          case HALTED -> Outcome.HALTED;
          case WAITING_FOR_KEY -> Outcome.WAITING_FOR_KEY;
          case LIMIT -> Outcome.LIMIT;
          case UNSUPPORTED -> Outcome.UNSUPPORTED;
        };
    return new Ending(outcome, stop.reason());
  }

  Outcome outcome() {
    return outcome;
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}
