package mbrfs.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Entry;
import mbrfs.codec.Mbr;
import mbrfs.codec.PartitionType;
import mbrfs.disk.Disk;
import mbrfs.table.EbrChain.Ebr;

/**
 * One change to one entry. The result is judged after it is written, so the disk should be an
 * overlay that is dropped on a {@link TableException}.
 */
public final class EntryEditor implements RangeEditor {
  private final Disk disk;
  private final PartitionTable table;
  private final Partition partition;
  private final Entry entry;

  public EntryEditor(Disk disk, int number) throws IOException {
    this.disk = disk;
    this.table = PartitionTable.read(disk);
    if (table.kind() != PartitionTable.Kind.PARTITIONED) {
      throw new TableException(
          "sector 0 has boot code or data where a partition table would be; see the file check");
    }
    this.partition = table.slot(number).orElseThrow(TableException::partitionGone);
    this.entry = partition.entry();
  }

  /** As it was before the change. */
  public Partition partition() {
    return partition;
  }

  @Override
  public Extent extent() {
    return partition.extent();
  }

  @Override
  public int sectorSize() {
    return table.sectorSize();
  }

  @Override
  public long highestValue() {
    return Entry.MAX_LBA;
  }

  /** A logical partition may have what its container could gain. */
  @Override
  public long mostSectors() {
    Partition outer = table.containerOf(partition).orElse(partition);
    List<Extent> primaries =
        table.partitions().stream().filter(p -> !p.isLogical()).map(Partition::extent).toList();
    long diskEnd = Math.min(table.diskSectors(), Entry.MAX_LBA + 1);
    long end = outer.start() + outer.extent().roomBefore(diskEnd, primaries);
    if (entry.isExtended()) {
      return end - partition.start();
    }
    List<Extent> others = new ArrayList<>(table.partitioned());
    others.addAll(table.ownSectors());
    return extent().roomBefore(end, others);
  }

  /** Activating one partition deactivates all others. */
  @Override
  public void setActive(boolean active) throws IOException {
    if (active) {
      if (!entry.isUsed()) {
        throw new TableException("the slot is empty; give it a start and a size first");
      }
      for (Partition other : table.slots()) {
        if (other.entry().isActive()) {
          store(other, other.entry().withActive(false));
        }
      }
    }
    store(partition, entry.withActive(active));
  }

  public void setType(int type) throws IOException {
    if (type == entry.type()) {
      return;
    }
    requireNotProtective();
    if (!PartitionType.isExtended(type)) {
      requireNoLogicals("another type");
    } else if (partition.isLogical()) {
      throw new TableException("a logical partition cannot be extended; choose another type");
    }
    replace(entry.withType(type));
  }

  @Override
  public void setStart(long lba) throws IOException {
    if (lba != partition.start()) {
      requireNotProtective();
      requireNoLogicals("another start");
    }
    if (lba < partition.tableLba()) {
      throw new TableException(
          "a logical partition starts behind its EBR, in sector "
              + partition.tableLba()
              + "; to move both, edit the file table");
    }
    if (!entry.isUsed() && lba >= table.diskSectors()) {
      throw new TableException(
          "that is past the end of the disk; its last sector is " + (table.diskSectors() - 1));
    }
    if (entry.isUsed() || lba != entry.start()) {
      place(lba, entry.sectors());
    }
  }

  /** The container of a logical partition grows with it. */
  @Override
  public void setSectors(long count) throws IOException {
    if (count != entry.sectors()) {
      requireNotProtective();
    }
    if (count > 0) {
      if (!entry.isUsed() && entry.start() == 0) {
        throw new TableException(
            "it would cover the MBR in sector 0; write " + partition.name() + ".start first");
      }
      growContainer(partition.start() + count);
      place(partition.start(), count);
    } else if (partition.isLogical()) {
      removeLogical();
    } else if (entry.isUsed()) {
      store(partition, Entry.EMPTY);
    }
  }

  private void growContainer(long end) throws IOException {
    Optional<Partition> container = table.containerOf(partition);
    if (container.isPresent() && end > Math.max(extent().end(), container.get().extent().end())) {
      long start = container.get().start();
      if (end - start > Entry.MAX_LBA) {
        throw new TableException("its container would pass the size that an MBR counts; use a GPT");
      }
      Entry grown = container.get().entry().placed(0, start, end - start, ChsGeometry.of(table));
      store(container.get(), grown);
    }
  }

  private void place(long lba, long count) throws IOException {
    replace(entry.placed(partition.tableLba(), lba, count, ChsGeometry.of(table)));
  }

  private void replace(Entry changed) throws IOException {
    store(partition, changed);
    Optional<Conflict> conflict = Conflict.firstAdded(table, PartitionTable.read(disk));
    if (conflict.isPresent()) {
      throw new TableException(
          "with that value, " + conflict.get().description() + "; layout shows the free space");
    }
  }

  /** Takes an EBR that is left without data out of the chain, since fdisk complains of those. */
  private void removeLogical() throws IOException {
    Ebr ebr = table.chain().ebrAt(partition.tableLba()).orElseThrow();
    store(partition, Entry.EMPTY);
    if (logicalsIn(ebr) > 1) {
      return;
    }
    if (ebr.previous() != 0) {
      Ebr previous = table.chain().ebrAt(ebr.previous()).orElseThrow();
      TableSectors.writeEntry(disk, previous.lba(), previous.linkSlot(), ebr.link());
      return;
    }
    // The first EBR cannot move, so it takes over from the second.
    Optional<Partition> next = table.slot(partition.number() + 1);
    Optional<Ebr> second = next.flatMap(logical -> table.chain().ebrAt(logical.tableLba()));
    if (second.isPresent()
        && second.get().previous() == ebr.lba()
        && logicalsIn(second.get()) == 1) {
      Entry moved = next.get().entry().withStart(next.get().start() - ebr.lba());
      Mbr sector = ebr.sector().withEntries(Mbr.BLANK.entries());
      TableSectors.write(
          disk, ebr.lba(), sector.withEntry(0, moved).withEntry(1, second.get().link()));
    }
  }

  private long logicalsIn(Ebr ebr) {
    return table.chain().logicals().stream().filter(p -> p.tableLba() == ebr.lba()).count();
  }

  private void requireNotProtective() throws IOException {
    ProtectiveMbr.requireOwnSectorSize(disk, table);
    if (entry.isProtective() && !table.gptVolumes().isEmpty()) {
      throw new TableException(
          "this entry protects the GPT, which would be orphaned; edit the gptN files, or table");
    }
  }

  private void requireNoLogicals(String change) throws TableException {
    for (Partition logical : table.chain().logicals()) {
      if (table.containerOf(logical).equals(Optional.of(partition))) {
        throw new TableException(
            "with " + change + " its logical partitions would be lost; edit the file table");
      }
    }
  }

  private void store(Partition where, Entry changed) throws IOException {
    TableSectors.writeEntry(disk, where.tableLba(), where.slot(), changed);
  }
}
