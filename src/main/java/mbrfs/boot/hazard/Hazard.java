package mbrfs.boot.hazard;

import mbrfs.x86.Site;

/**
 * Something that the code did and should not count on.
 *
 * @param stage counted from 1
 * @param time the count of instructions at which it was found
 * @param what a sentence on what happened
 */
public record Hazard(
    HazardKind kind, int stage, long time, Site site, String what, boolean isError) {
  public String severity() {
    return isError ? "error" : "warning";
  }

  /** What happened, and why it matters. */
  public String message() {
    return what + " " + kind.why();
  }
}
