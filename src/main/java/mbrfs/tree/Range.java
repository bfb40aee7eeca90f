package mbrfs.tree;

import mbrfs.table.Extent;
import org.jspecify.annotations.Nullable;

/**
 * The sectors that a partition file stands for.
 *
 * @param holdsOthers whether it is an extended partition or a GPT's protective entry
 */
record Range(Extent extent, boolean holdsOthers) {
  /** Written out, since generating a record's own would delay the first open by 10 ms. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Range range
        && extent.start() == range.extent.start()
        && extent.sectors() == range.extent.sectors()
        && holdsOthers == range.holdsOthers;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(extent.start());
  }
}
