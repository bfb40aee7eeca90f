package mbrfs.scan;

import java.util.Optional;
import mbrfs.table.Extent;

/**
 * A partition for the script.
 *
 * @param number that which it has in the table, or 0 for a lost one
 * @param type as in an MBR
 * @param ebr the sector of its EBR, or 0 where none is known
 */
record Candidate(
    int number,
    Extent extent,
    int type,
    boolean active,
    long ebr,
    Optional<Find> find,
    String evidence) {
  static Candidate of(Find find) {
    return new Candidate(
        0, find.extent(), find.type(), false, 0, Optional.of(find), find.description());
  }

  long start() {
    return extent.start();
  }

  boolean isLost() {
    return number == 0;
  }

  /** Whether its content is all that speaks for it. */
  boolean isOnlyFound() {
    return isLost() && ebr == 0 && find.isPresent();
  }

  /** Whether it has its size from an EBR that no table leads to, and that may be an old one. */
  boolean isByStrayEbr() {
    return isLost() && ebr != 0;
  }

  boolean isSound() {
    return find.filter(Find::isSound).isPresent();
  }

  boolean statesNoSize() {
    return find.filter(found -> !found.volume().sized()).isPresent();
  }

  Candidate endingAt(long end, String why) {
    Extent changed = new Extent(start(), end - start());
    return new Candidate(number, changed, type, active, ebr, find, evidence + "; " + why);
  }

  /** The part of a script's line that both kinds of table have. */
  static String range(Extent extent) {
    return "start=" + extent.start() + ", size=" + extent.sectors();
  }

  String dosFields() {
    // Without a size, a line takes all the space that is free there.
    boolean isOpen = isOnlyFound() && statesNoSize() && find.orElseThrow().extent().equals(extent);
    return (isOpen ? "start=" + start() : range(extent))
        + (", type=" + Integer.toHexString(type) + (active ? ", bootable" : ""));
  }
}
