package mbrfs.table;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Entry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;

/** Edits that make a damaged table whole, and change no partition. The disk is an overlay. */
public final class TableRepairs {
  private TableRepairs() {}

  /** Gives an MBR or an EBR its 55 AA. */
  public static void sign(Disk disk, long lba) throws IOException {
    TableSectors.write(disk, lba, TableSectors.read(disk, lba).withSignature(Mbr.BOOT_SIGNATURE));
  }

  /** Makes the EBR in this sector the last of its chain. */
  public static void endChain(Disk disk, long lba) throws IOException {
    EbrChain.Ebr ebr = PartitionTable.read(disk).chain().ebrAt(lba).orElseThrow();
    TableSectors.writeEntry(disk, lba, ebr.linkSlot(), Entry.EMPTY);
  }

  /** Clears all but the top bit of a flag, which is the one that boot code tests. */
  public static void cleanFlag(Disk disk, int number) throws IOException {
    Partition slot = PartitionTable.read(disk).slot(number).orElseThrow();
    Entry entry = slot.entry();
    TableSectors.writeEntry(disk, slot.tableLba(), slot.slot(), entry.withActive(entry.isActive()));
  }

  public static void protectGpt(Disk disk) throws IOException {
    GptDraft gpt = draft(disk);
    TableSectors.write(
        disk, 0, ProtectiveMbr.over(TableSectors.read(disk, 0), gpt.backupLba() + 1));
  }

  /** Writes both copies of a GPT from the whole one, where they belong. */
  public static void copyGpt(Disk disk) throws IOException {
    GptDraft gpt = draft(disk);
    if (!gpt.fits(disk.sectors())) {
      throw new TableException("the GPT's copies have no place on the disk; see the file check");
    }
    gpt.write(disk);
  }

  /** Ends a partition, and behind it the GPT, with a disk that was cut. */
  public static void endGptWith(Disk disk, Gpt.Volume last, long sectors) throws IOException {
    PartitionTable before = PartitionTable.read(disk);
    GptDraft gpt = draft(disk);
    gpt.put(last.number(), gpt.slot(last.number()).withRange(last.extent().start(), sectors));
    gpt.endAt(disk.sectors());
    gpt.write(disk);
    ProtectiveMbr.follow(disk, before, disk.sectors());
  }

  /**
   * Where the headers and arrays of a GPT belong, damaged or not: the first header and its array,
   * and then the backup's if a copy is whole.
   */
  public static List<Extent> gptPlaces(Disk disk) throws IOException {
    Optional<GptDraft> draft = GptDraft.of(disk, PartitionTable.read(disk));
    if (draft.isPresent()) {
      return draft.get().ownSectors();
    }
    return gptHeaderAt(disk, 1)
        .map(h -> List.of(new Extent(1, 1), new Extent(h.entriesLba(), arraySectors(disk, h))))
        .orElse(List.of());
  }

  public static long arraySectors(Disk disk, GptHeader header) {
    long bytes = Math.min(header.entryCount(), Gpt.MAX_ENTRIES) * header.entrySize();
    return (bytes + disk.sectorSize() - 1) / disk.sectorSize();
  }

  /** Whether just one copy of the GPT is whole, so that it is clear which is right. */
  public static boolean hasOneWholeCopy(PartitionTable table) {
    return table.gptCopies().filter(c -> c.first().isWhole() != c.backup().isWhole()).isPresent();
  }

  /** The header of a GPT in this sector, if it was made for that place. */
  public static Optional<GptHeader> gptHeaderAt(Disk disk, long lba) throws IOException {
    return GptCopy.read(disk, lba, "the").header();
  }

  /** The partitions of the copy whose header is in this sector, if that copy is whole. */
  public static List<Extent> gptRangesAt(Disk disk, long lba) throws IOException {
    return GptCopy.read(disk, lba, "the").slots().stream()
        .filter(slot -> slot.isUsed() && GptCopies.hasPossibleRange(slot.entry()))
        .map(slot -> new Gpt.Volume(0, slot.entry()).extent())
        .toList();
  }

  private static GptDraft draft(Disk disk) throws IOException {
    return GptDraft.of(disk, PartitionTable.read(disk))
        .orElseThrow(() -> new TableException("no copy of the GPT is whole; run mbrfs scan"));
  }
}
