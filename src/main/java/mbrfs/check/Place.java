package mbrfs.check;

import java.util.ArrayList;
import java.util.List;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/** A range that may hold a file system: a partition of either table, or a disk that has none. */
record Place(String name, Extent extent) {
  private static final String WHOLE = "the image";

  /** A range that is in both tables comes once, by its name in the GPT where that governs. */
  static List<Place> allIn(PartitionTable table) {
    List<Place> places = new ArrayList<>();
    for (Partition partition : table.partitions()) {
      if (!partition.entry().holdsOthers()) {
        places.add(new Place(partition.name(), partition.extent()));
      }
    }
    for (Gpt.Volume volume : table.hasLiveGpt() ? table.gptVolumes() : List.<Gpt.Volume>of()) {
      if (table.hasProtectiveEntry()) {
        places.removeIf(place -> place.extent.equals(volume.extent()));
      }
      if (places.stream().noneMatch(place -> place.extent.equals(volume.extent()))) {
        places.add(new Place(volume.name(), volume.extent()));
      }
    }
    if (places.isEmpty() && table.partitions().isEmpty()) {
      places.add(new Place(WHOLE, new Extent(0, table.diskSectors())));
    }
    return places;
  }

  boolean isWholeDisk() {
    return name.equals(WHOLE);
  }
}
