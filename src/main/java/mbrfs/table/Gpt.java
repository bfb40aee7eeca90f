package mbrfs.table;

import java.util.List;
import java.util.Optional;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;

/**
 * A GUID partition table, from the first of its two copies whose CRCs are right.
 *
 * @param damage what is wrong with either copy, in words
 */
public record Gpt(Optional<GptHeader> header, List<Volume> volumes, List<String> damage) {
  /** Eight times what tools make by default. */
  public static final int MAX_ENTRIES = 1024;

  /** Keeps byte offsets within a long at any sector size. */
  static final long MAX_LBA = 1L << 50;

  /** A used entry. It is numbered by its place in the array, from 1, as Linux does. */
  public record Volume(int number, GptEntry entry) {
    public String name() {
      return "gpt" + number;
    }

    public Extent extent() {
      return new Extent(entry.first(), entry.last() - entry.first() + 1);
    }
  }
}
