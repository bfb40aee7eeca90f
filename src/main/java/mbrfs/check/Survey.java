package mbrfs.check;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;
import mbrfs.fs.FileSystem;
import mbrfs.fs.Signatures;
import mbrfs.fs.StatedSize;
import mbrfs.table.Extent;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.table.TableRepairs;

/**
 * The facts that several checks need.
 *
 * @param wholeDisk a file system that starts at the disk's first byte
 * @param isIso whether that is an ISO and the table is its own. Such an image nests its partitions
 *     on purpose, so that it boots as a CD and as a disk
 */
record Survey(
    Disk disk,
    PartitionTable table,
    BootCode bootCode,
    Optional<FileSystem> wholeDisk,
    boolean isIso) {
  /** An ISO leaves so much to tables and boot code. */
  private static final int ISO_SYSTEM_AREA = 0x8000;

  private static final int ISO_BLOCK = 2048;
  private static final int USUAL_FIRST_LBA = 34;
  private static final List<String> READ_ONLY = List.of("squashfs", "erofs", "cramfs");

  static Survey of(Disk disk) throws IOException {
    PartitionTable table = PartitionTable.read(disk);
    Optional<FileSystem> whole = FileSystem.at(disk, 0, table.diskBytes());
    Survey survey = new Survey(disk, table, BootCode.of(table.mbr()), whole, false);
    boolean isIso = whole.filter(Survey::isIso).isPresent() && survey.tableFitsIso();
    return new Survey(disk, table, survey.bootCode, whole, isIso);
  }

  private static boolean isIso(FileSystem found) {
    return found.family() == FileSystem.Family.ISO;
  }

  private boolean tableFitsIso() throws IOException {
    for (Extent extent : table.partitioned()) {
      if (standsForIso(extent)) {
        return true;
      }
    }
    return table.partitioned().isEmpty();
  }

  /** Partitioning tools start none so early, but for that of DOS in sector 63. */
  private boolean standsForIso(Extent extent) throws IOException {
    Optional<FileSystem> found = fileSystemIn(extent);
    long start = extent.start() * table.sectorSize();
    return found.isPresent()
        ? isIso(found.get())
        : extent.start() < USUAL_FIRST_LBA || (start <= ISO_SYSTEM_AREA && start % ISO_BLOCK == 0);
  }

  /** Whether one of two partitions is the ISO, and the other a file in it. */
  boolean nestInIso(Extent first, Extent second) throws IOException {
    return isIso
        && ((first.contains(second) && standsForIso(first))
            || (second.contains(first) && standsForIso(second)));
  }

  /** Whether sector 1 has a GPT that systems ignore, since an MBR table has replaced it. */
  boolean hasDeadGpt() {
    return table.gpt().isPresent()
        && !table.hasProtectiveEntry()
        && !table.partitions().isEmpty()
        && !(isIso && table.hasLiveGpt());
  }

  /** Whether another partition with data has some of its sectors, so that either may be wrong. */
  boolean sharesSectors(Partition partition) {
    return !partition.entry().holdsOthers()
        && table.partitions().stream()
            .filter(other -> other.number() != partition.number() && !other.entry().holdsOthers())
            .anyMatch(other -> other.extent().overlaps(partition.extent()));
  }

  /** The partitions of any GPT, also of a backup at the end that has outlived its first copy. */
  List<Extent> gptRanges() throws IOException {
    List<Extent> ranges = new ArrayList<>(TableRepairs.gptRangesAt(disk, table.diskSectors() - 1));
    table.gptVolumes().forEach(volume -> ranges.add(volume.extent()));
    return ranges;
  }

  Optional<FileSystem> fileSystemIn(Extent extent) throws IOException {
    return FileSystem.at(disk, extent.start() * disk.sectorSize(), table.bytesPresent(extent));
  }

  Signatures signaturesIn(Extent extent) throws IOException {
    return Signatures.in(disk, extent.start() * table.sectorSize(), table.bytesPresent(extent));
  }

  /** The sectors that the file system in a range says that it has, if there is one and it says. */
  Optional<Extent> statedExtent(Extent extent) throws IOException {
    Optional<FileSystem> found = fileSystemIn(extent);
    int size = table.sectorSize();
    long bytes =
        found.isEmpty() ? 0 : StatedSize.of(found.get(), disk, extent.start() * size).orElse(0);
    return bytes == 0
        ? Optional.empty()
        : Optional.of(new Extent(extent.start(), (bytes + size - 1) / size));
  }

  /** The file system of a partition that is cut, where the cut has cost it nothing. */
  Optional<Extent> uncutContent(Extent extent) throws IOException {
    Optional<Extent> stated = statedExtent(extent).filter(e -> e.end() <= table.diskSectors());
    boolean isAlone =
        stated.isPresent()
            && !mayHaveSequel(extent)
            && Strays.first(disk, extent.from(stated.get().end())).isEmpty();
    return isAlone ? stated : Optional.empty();
  }

  /** Behind a read-only file system, its partition often has an overlay or a tree of hashes. */
  private boolean mayHaveSequel(Extent extent) throws IOException {
    return fileSystemIn(extent).filter(found -> READ_ONLY.contains(found.name())).isPresent();
  }

  /**
   * A volume that had the whole disk, and whose boot sector the table was written into. Some boot
   * code has a parameter block of its own, which leads to no FAT, or to that of a partition.
   */
  Optional<FileSystem> oldBootSector() throws IOException {
    Optional<Bpb> bpb = wholeDisk.flatMap(FileSystem::bpb);
    if (bpb.isEmpty() || table.partitioned().isEmpty() || table.gap().sectors() == 0) {
      return Optional.empty();
    }
    Bytes head = sector(0);
    long fat = (long) head.u16(14) * bpb.get().bytesPerSector() / table.sectorSize();
    boolean hasOwnFat = table.gap().contains(fat) && VolumeStart.hasIndex(bpb.get(), head, disk, 0);
    return hasOwnFat || !bpb.get().family().isFat() ? wholeDisk : Optional.empty();
  }

  /** UDF on a whole disk comes with a table, whose partition stands for the volume itself. */
  boolean standsForUdf(Partition partition) {
    return partition.start() == 0 && wholeDisk.filter(fs -> fs.name().equals("udf")).isPresent();
  }

  /**
   * The sectors of the partitions that hold data, and of their file systems where those are larger.
   */
  List<Extent> taken() throws IOException {
    List<Extent> taken = new ArrayList<>();
    for (Place place : Place.allIn(table)) {
      if (!place.isWholeDisk()) {
        taken.add(place.extent());
      }
      statedExtent(place.extent()).ifPresent(taken::add);
    }
    return taken;
  }

  /** Those parts that no partition or file system has taken. */
  List<Extent> unowned(List<Extent> places) throws IOException {
    List<Extent> taken = taken();
    return places.stream().flatMap(place -> place.without(taken).stream()).toList();
  }

  /** The EBRs, headers and arrays that lie in a range. */
  List<Extent> tablesIn(Extent range) {
    return table.ownSectors().stream().filter(range::overlaps).toList();
  }

  Bytes sector(long lba) throws IOException {
    return Bytes.of(disk.read(lba * table.sectorSize(), table.sectorSize()));
  }
}
