package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Entry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.fs.FileSystem;
import mbrfs.fs.StatedSize;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/** Whether the table counts other sectors than the disk was opened with. */
final class SectorSize {
  private static final List<Integer> SIZES = List.of(512, 1024, 2048, 4096);

  private static final int MIB = 1 << 20;

  /** What rounding to blocks or clusters leaves unused of a partition. */
  private static final int SLACK = MIB;

  private final Survey survey;
  private final Disk disk;
  private final PartitionTable table;

  SectorSize(Survey survey) {
    this.survey = survey;
    this.disk = survey.disk();
    this.table = survey.table();
  }

  /** Returns whether it is wrong. */
  boolean check(Findings findings) throws IOException {
    if (isBorneOut()) {
      return false;
    }
    for (int size : SIZES) {
      if (size != table.sectorSize() && makesSenseWith(size)) {
        findings.add(
            ERROR,
            "sector-size",
            ("the table counts sectors of " + size + " bytes, not " + table.sectorSize())
                + ", so every partition shows the wrong bytes",
            "use --sector-size " + size);
        return true;
      }
    }
    return false;
  }

  private boolean isBorneOut() throws IOException {
    for (Partition partition : table.partitions()) {
      if (survey.fileSystemIn(partition.extent()).isPresent()) {
        return true;
      }
    }
    return survey.isIso()
        || table.governingGpt().isPresent()
        || !table.chain().logicals().isEmpty();
  }

  private boolean makesSenseWith(int size) throws IOException {
    for (Partition partition : table.partitions()) {
      long offset = partition.start() * size;
      if (disk.contains(offset, size) && startsAt(partition, offset, size)) {
        return true;
      }
    }
    return false;
  }

  private boolean startsAt(Partition partition, long offset, int size) throws IOException {
    if (partition.entry().isProtective()) {
      return hasGptHeader(1, size)
          || hasGptHeader(partition.extent().end() - 1, size)
          || hasGptHeader(table.diskBytes() / size - 1, size);
    }
    if (partition.entry().isExtended()) {
      Mbr ebr = Mbr.decode(disk.read(offset, Mbr.SIZE));
      Entry first = ebr.entries().get(0);
      return ebr.isSigned()
          && first.isUsed()
          && first.hasValidFlag()
          && first.start() + first.sectors() <= partition.entry().sectors()
          && fits(size);
    }
    long length = partition.entry().sectors() * size;
    Optional<FileSystem> found =
        FileSystem.at(disk, offset, Math.min(length, table.diskBytes() - offset));
    return found.isPresent() && belongsTo(partition, found.get(), size);
  }

  private boolean hasGptHeader(long lba, int size) throws IOException {
    return disk.contains(lba * size, size)
        && GptHeader.decode(disk.read(lba * size, size)).filter(h -> h.lba() == lba).isPresent();
  }

  /** An old volume may lie at such an offset by chance, as all start at round numbers. */
  private boolean belongsTo(Partition partition, FileSystem found, int size) throws IOException {
    if (found.bpb().isPresent()) {
      Bpb bpb = found.bpb().get();
      return bpb.bytesPerSector() == size
          && (bpb.hiddenSectors() == 0 || bpb.hiddenSectors() == partition.start());
    }
    long length = partition.entry().sectors() * size;
    long stated = StatedSize.of(found, disk, partition.start() * size).orElse(-1);
    if (stated < 0) {
      return fits(size);
    }
    if (stated > length) {
      // Too large either way, so only the start can tell: tools align it to a MiB.
      return partition.start() * size == MIB && fits(size);
    }
    boolean needsThem = size < table.sectorSize() || stated > length / size * table.sectorSize();
    return length - stated < SLACK || (needsThem && fits(size));
  }

  private boolean fits(int size) {
    return table.dosPartitions().stream()
        .allMatch(p -> p.extent().end() * size <= table.diskBytes());
  }
}
