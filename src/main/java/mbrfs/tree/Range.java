package mbrfs.tree;

import java.util.Optional;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/**
 * The sectors that a partition file stands for.
 *
 * @param holdsOthers whether it is an extended partition or a GPT's protective entry
 */
record Range(Extent extent, boolean holdsOthers) {
  /** Empty where the table has no such file. */
  static Optional<Range> named(String name, PartitionTable table) {
    for (Partition slot : table.slots()) {
      if (slot.name().equals(name)) {
        return Optional.of(new Range(slot.extent(), slot.entry().holdsOthers()));
      }
    }
    for (Gpt.Volume volume : table.gptVolumes()) {
      if (volume.name().equals(name)) {
        return Optional.of(new Range(volume.extent(), false));
      }
    }
    return Optional.empty();
  }
}
