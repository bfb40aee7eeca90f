package mbrfs.table;

import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** An sfdisk script as it was asked for, in the disk's own sectors. */
record Script(OptionalLong diskId, OptionalLong grainBytes, List<Request> requests) {
  /**
   * One partition line.
   *
   * @param roundable whether the size was given in bytes, which lets its end move to a boundary
   */
  record Request(
      int line,
      OptionalInt number,
      OptionalLong start,
      OptionalLong sectors,
      boolean roundable,
      int type,
      boolean bootable) {
    TableException refusal(String message) {
      return TableException.atLine(line, message);
    }
  }
}
