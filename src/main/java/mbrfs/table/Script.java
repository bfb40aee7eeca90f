package mbrfs.table;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * An sfdisk script as it was asked for, in the disk's own sectors.
 *
 * @param gpt empty where it asks for an MBR
 */
record Script(
    OptionalLong diskId,
    OptionalLong grainBytes,
    Optional<GptHeaders> gpt,
    List<Request> requests) {
  /** A sector that a header names. */
  record Lba(int line, long value) {}

  /** {@code line} is that of the label, or else the first. */
  record GptHeaders(
      int line,
      Optional<String> diskGuid,
      Optional<Lba> firstLba,
      Optional<Lba> lastLba,
      OptionalInt length) {}

  record GptFields(String type, Optional<String> uuid, String name, long attributes) {}

  /**
   * One partition line. {@code type} and {@code bootable} count in an MBR, and {@code gpt} in a
   * GPT.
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
      boolean bootable,
      GptFields gpt) {
    TableException refusal(String message) {
      return TableException.atLine(line, message);
    }

    void requireSomeSize() throws TableException {
      if (sectors.orElse(1) == 0) {
        throw refusal("the size is less than a sector; leave it out to use all free space");
      }
    }

    /** The free sectors from {@code lba} on. Without a size of its own, it needs some. */
    long roomAt(long lba, List<Extent> gaps) throws TableException {
      long room =
          gaps.stream().filter(gap -> gap.contains(lba)).mapToLong(g -> g.end() - lba).sum();
      if (room == 0 && sectors.isEmpty()) {
        throw refusal("sector " + lba + " is not free; choose another start, or none");
      }
      return room;
    }

    TableException noRoom(long largest) {
      return refusal(
          largest == 0
              ? "no free space is left; make an earlier partition smaller"
              : sectors.orElse(1) + " sectors do not fit; the largest free space has " + largest);
    }

    TableException numberTaken() {
      return refusal("the number " + number.orElse(0) + " is not free; give another, or none");
    }
  }
}
