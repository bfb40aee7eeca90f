package mbrfs.table;

import java.io.IOException;
import java.util.Optional;
import mbrfs.disk.Disk;

/** Where a table lets its disk end, and what has to move when it ends elsewhere. */
public final class DiskEnd {
  private final PartitionTable table;
  private final Optional<GptDraft> gpt;

  public DiskEnd(Disk disk) throws IOException {
    table = PartitionTable.read(disk);
    ProtectiveMbr.requireOwnSectorSize(disk, table);
    // wipefs leaves a protective entry with no signature and no GPT.
    boolean hasGpt =
        table.hasLiveGpt() && (table.mbr().isSigned() || !table.gptVolumes().isEmpty());
    if (hasGpt && !table.gptCopies().orElseThrow().first().isWhole()) {
      throw new TableException(
          "the first copy of the GPT is damaged, and its backup is found by the image's length;"
              + " mend it first, as the file check says");
    }
    gpt = hasGpt ? GptDraft.of(disk, table) : Optional.empty();
  }

  /** The first sector behind all partitions. */
  public long ofPartitions() {
    return table.partitioned().stream().map(Extent::end).reduce(0L, Math::max);
  }

  /** The sectors of the smallest disk that holds the table and all before {@code dataEnd}. */
  public long leastSectors(long dataEnd) {
    long end = Math.max(Math.max(1, dataEnd), ofPartitions());
    if (gpt.isEmpty()) {
      return end;
    }
    long first = Math.max(gpt.get().usable().start(), gpt.get().firstArray().end());
    return Math.max(end, first + 1) + gpt.get().backupArray().sectors() + 1;
  }

  /** Whether a whole backup ends a disk of this size. */
  public boolean endsAt(long sectors) {
    return gpt.filter(draft -> draft.backupLba() == sectors - 1).isPresent()
        && table.gptCopies().orElseThrow().backup().isWhole();
  }

  public boolean hasBackup() {
    return gpt.isPresent();
  }

  /**
   * Moves a GPT's backup to the end of the first {@code sectors}, at least {@link #leastSectors}.
   */
  public void moveTo(Disk overlay, long sectors) throws IOException {
    if (gpt.isEmpty()) {
      return;
    }
    if (!endsAt(sectors)) {
      gpt.get().endAt(sectors);
      gpt.get().write(overlay);
    }
    // Also where the backup is there already, as a kill may have come between the two.
    ProtectiveMbr.follow(overlay, table, sectors);
  }
}
