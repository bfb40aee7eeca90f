package mbrfs.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.table.EbrChain.Ebr;

/**
 * Sectors that a partition claims and must not have.
 *
 * @param partition of two that overlap, the one with the higher number
 */
public record Conflict(Kind kind, Partition partition, Extent sectors, String description) {
  /** Whose sectors they are. */
  public enum Kind {
    OVERLAP,
    COVERS_TABLE,
    PAST_END,
    OUTSIDE_CONTAINER
  }

  public static List<Conflict> in(PartitionTable table) {
    List<Conflict> conflicts = new ArrayList<>();
    List<Partition> partitions = table.partitions();
    for (int i = 0; i < partitions.size(); i++) {
      Partition partition = partitions.get(i);
      for (Partition earlier : partitions.subList(0, i)) {
        overlap(table, earlier, partition).ifPresent(conflicts::add);
      }
      coveredTable(table, partition).ifPresent(conflicts::add);
      pastEnd(table, partition).ifPresent(conflicts::add);
      outsideContainer(table, partition).ifPresent(conflicts::add);
    }
    return conflicts;
  }

  /** The first conflict that an edit brought. Each old one excuses one that lies within it. */
  static Optional<Conflict> firstAdded(PartitionTable before, PartitionTable after) {
    List<Conflict> excuses = in(before);
    List<Conflict> conflicts = in(after);
    // Those that are unchanged go first, lest they lose their excuse to a smaller one.
    conflicts.removeIf(conflict -> conflict.useExcuse(excuses, true));
    return conflicts.stream().filter(conflict -> !conflict.useExcuse(excuses, false)).findFirst();
  }

  private boolean useExcuse(List<Conflict> excuses, boolean exactly) {
    for (int i = 0; i < excuses.size(); i++) {
      Conflict old = excuses.get(i);
      if (old.kind == kind
          && (exactly ? old.sectors.equals(sectors) : old.sectors.contains(sectors))) {
        excuses.remove(i);
        return true;
      }
    }
    return false;
  }

  private static Optional<Conflict> overlap(
      PartitionTable table, Partition first, Partition second) {
    Extent shared = first.extent().intersection(second.extent());
    if (shared.sectors() == 0 || table.containerOf(second).equals(Optional.of(first))) {
      return Optional.empty();
    }
    String description = second.name() + " overlaps " + first.name() + " in " + shared;
    return Optional.of(new Conflict(Kind.OVERLAP, second, shared, description));
  }

  private static Optional<Conflict> coveredTable(PartitionTable table, Partition partition) {
    if (partition.start() == 0) {
      return covers(partition, 0, "MBR");
    }
    for (Ebr ebr : table.chain().ebrs()) {
      if (partition.extent().contains(ebr.lba()) && !partition.entry().isExtended()) {
        return covers(partition, ebr.lba(), "EBR");
      }
    }
    return Optional.empty();
  }

  private static Optional<Conflict> covers(Partition partition, long lba, String what) {
    String description = partition.name() + " covers the " + what + " in sector " + lba;
    return Optional.of(new Conflict(Kind.COVERS_TABLE, partition, new Extent(lba, 1), description));
  }

  private static Optional<Conflict> pastEnd(PartitionTable table, Partition partition) {
    Extent beyond = partition.extent().from(table.diskSectors());
    // Tools give a protective entry the largest size, whatever the disk's.
    if (beyond.sectors() == 0 || partition.entry().isProtective()) {
      return Optional.empty();
    }
    String description =
        partition.name()
            + " ("
            + partition.extent()
            + ") runs past the end of the disk, which has "
            + table.diskSectors()
            + " sectors";
    return Optional.of(new Conflict(Kind.PAST_END, partition, beyond, description));
  }

  private static Optional<Conflict> outsideContainer(PartitionTable table, Partition partition) {
    return table
        .containerOf(partition)
        .filter(container -> !container.extent().contains(partition.extent()))
        .map(
            container ->
                new Conflict(
                    Kind.OUTSIDE_CONTAINER,
                    partition,
                    partition.extent().from(container.extent().end()),
                    partition.name()
                        + " ends outside the extended partition "
                        + container.name()
                        + " ("
                        + container.extent()
                        + ")"));
  }
}
