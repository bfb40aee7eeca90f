package mbrfs.fs;

import java.util.List;
import java.util.stream.LongStream;

/** How the headers of LUKS begin, and where they lie. */
public final class LuksMarks {
  public static final String MAGIC = "LUKS\u00ba\u00be";
  public static final String SECOND_MAGIC = "SKUL\u00ba\u00be";

  /** How many bytes into the volume the second header of LUKS2 may lie. */
  public static final List<Long> SECOND_HEADERS =
      LongStream.rangeClosed(14, 22).mapToObj(shift -> 1L << shift).toList();

  private LuksMarks() {}
}
