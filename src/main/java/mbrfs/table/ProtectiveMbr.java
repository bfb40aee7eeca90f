package mbrfs.table;

import java.io.IOException;
import java.util.Optional;
import mbrfs.codec.Bytes;
import mbrfs.codec.Chs;
import mbrfs.codec.Entry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.Mbr;
import mbrfs.codec.PartitionType;
import mbrfs.disk.Disk;

/** The entry in sector 0 that keeps tools that know no GPT away from one. */
final class ProtectiveMbr {
  private static final Chs SECTOR_1 = new Chs(0, 0, 2);
  private static final Chs BEYOND_CHS = new Chs(Chs.LAST_CYLINDER, 255, 63);

  private ProtectiveMbr() {}

  /** Sector 0 with that entry in place of all others. */
  static Mbr over(Mbr mbr, long diskSectors) {
    long sectors = Math.min(diskSectors - 1, Entry.MAX_LBA);
    Entry entry = new Entry(0, SECTOR_1, PartitionType.GPT_PROTECTIVE, BEYOND_CHS, 1, sectors);
    return mbr.withEntries(Mbr.BLANK.entries())
        .withEntry(0, entry)
        .withSignature(Mbr.BOOT_SIGNATURE);
  }

  /** Has an entry that reached the disk's old end reach its new one. Others are a hybrid's own. */
  static void follow(Disk disk, PartitionTable before, long diskSectors) throws IOException {
    long oldEnd = before.gpt().flatMap(Gpt::header).map(ProtectiveMbr::diskEnd).orElse(0L);
    for (Partition partition : before.partitions()) {
      Entry entry = partition.entry();
      boolean reachedEnd = before.partitions().size() == 1 || partition.extent().end() == oldEnd;
      long sectors = Math.min(diskSectors - entry.start(), Entry.MAX_LBA);
      // Windows gives it the largest size, whatever the disk's.
      boolean isRight =
          entry.sectors() == sectors || (entry.sectors() == Entry.MAX_LBA && oldEnd == diskSectors);
      if (entry.isProtective() && !partition.isLogical() && reachedEnd && sectors > 0 && !isRight) {
        Chs last =
            entry.last().isPlaceholder()
                ? entry.last()
                : ChsGeometry.of(before).chs(entry.start() + sectors - 1);
        TableSectors.writeEntry(
            disk,
            0,
            partition.slot(),
            new Entry(
                entry.attributes(), entry.first(), entry.type(), last, entry.start(), sectors));
      }
    }
  }

  /** The cause and remedy, where the GPT that it protects is only missed by the sector size. */
  static Optional<String> otherSectorSize(Disk disk, PartitionTable table) throws IOException {
    if (table.hasProtectiveEntry() && table.governingGpt().isEmpty()) {
      for (int size = 512; size <= 4096 && disk.contains(size, size); size *= 2) {
        if (size != disk.sectorSize() && Bytes.of(disk.read(size, 8)).has(0, GptHeader.MAGIC)) {
          return Optional.of(
              "the disk has a GPT for other sectors; open it with --sector-size " + size);
        }
      }
    }
    return Optional.empty();
  }

  static void requireOwnSectorSize(Disk disk, PartitionTable table) throws IOException {
    Optional<String> objection = otherSectorSize(disk, table);
    if (objection.isPresent()) {
      throw new TableException(objection.get());
    }
  }

  private static long diskEnd(GptHeader header) {
    return Math.max(header.lba(), header.otherLba()) + 1;
  }
}
