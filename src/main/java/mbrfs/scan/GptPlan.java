package mbrfs.scan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import mbrfs.codec.Chs;
import mbrfs.codec.Entry;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.GptType;
import mbrfs.codec.Mbr;
import mbrfs.codec.PartitionType;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.disk.Slice;
import mbrfs.scan.Proposal.Row;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.PartitionTable;
import mbrfs.table.ScriptDump;

/** A GPT script: that of a copy that survives, or a new one. Lost partitions are added to it. */
final class GptPlan {
  private static final int USUAL_LENGTH = 128;

  /** Each is tried by reading its entries, and a real disk has two. */
  private static final int MAX_HEADERS = 16;

  private final Disk disk;
  private final Optional<PartitionTable> copy;

  private GptPlan(Disk disk, Optional<PartitionTable> copy) {
    this.disk = disk;
    this.copy = copy;
  }

  static GptPlan blank(Disk disk) {
    return new GptPlan(disk, Optional.empty());
  }

  /** The first copy, or else the last backup: an image that grew has it before its end. */
  static Optional<GptPlan> surviving(Disk disk, List<Long> headers) throws IOException {
    Optional<PartitionTable> copy = asProtected(disk, disk.sectors());
    for (int i = 1; i <= Math.min(MAX_HEADERS, headers.size()) && copy.isEmpty(); i++) {
      copy = asProtected(disk, headers.get(headers.size() - i) + 1);
    }
    return copy.map(table -> new GptPlan(disk, Optional.of(table)));
  }

  /** The table of a disk that ended there and had a protective entry, if it is a whole GPT. */
  private static Optional<PartitionTable> asProtected(Disk disk, long sectors) throws IOException {
    if (sectors < 2 || sectors > disk.sectors()) {
      return Optional.empty();
    }
    Overlay view = new Overlay(new Slice(disk, 0, sectors * disk.sectorSize()));
    Entry entry = new Entry(0, Chs.ZERO, PartitionType.GPT_PROTECTIVE, Chs.ZERO, 1, 1);
    view.write(0, Mbr.BLANK.withEntry(0, entry).withSignature(Mbr.BOOT_SIGNATURE).encode());
    return Optional.of(PartitionTable.read(view)).filter(t -> t.governingGpt().isPresent());
  }

  private Optional<GptHeader> header() {
    return copy.flatMap(PartitionTable::governingGpt);
  }

  boolean isBackup() {
    return header().filter(header -> header.lba() != 1).isPresent();
  }

  /** Those of the array and the header, if the copy is a backup. */
  List<Extent> backupSectors() {
    return header().filter(header -> isBackup() && header.entriesLba() < header.lba()).stream()
        .map(header -> new Extent(header.entriesLba(), header.lba() + 1 - header.entriesLba()))
        .toList();
  }

  String source() {
    return header()
        .filter(header -> isBackup())
        .map(header -> "the backup GPT in sector " + header.lba())
        .orElse("the GPT");
  }

  /** The length of the disk that the copy was made for, or 0. */
  long madeForSectors() {
    return header().map(header -> Math.max(header.lba(), header.otherLba()) + 1).orElse(0L);
  }

  List<Gpt.Volume> volumes() {
    return copy.map(PartitionTable::gptVolumes).orElse(List.of());
  }

  /**
   * Whether the file systems speak against it. A backup outlives its table where a smaller image is
   * copied over the disk.
   */
  boolean isContradictedBy(List<Find> chosen) {
    int balance = 0;
    boolean any = false;
    for (Find find : chosen) {
      for (Gpt.Volume volume : volumes()) {
        if (volume.extent().contains(find.extent())) {
          balance += volume.extent().start() == find.start() ? 1 : 0;
        } else if (volume.extent().overlaps(find.extent()) && find.isSound()) {
          balance--;
          any = true;
        }
      }
    }
    return any && balance <= 0;
  }

  /** Whether one of its partitions has a file system, and another right behind that. */
  boolean isSplitBy(List<Find> chosen, long mib) {
    for (int i = 1; i < chosen.size(); i++) {
      Find first = chosen.get(i - 1);
      Find second = chosen.get(i);
      if (second.adjoins(first, mib)
          && volumes().stream()
              .map(Gpt.Volume::extent)
              .anyMatch(own -> own.start() == first.start() && own.contains(second.start()))) {
        return true;
      }
    }
    return false;
  }

  /** Whether it reaches into a partition whose file system it cannot be. */
  boolean disagreesWith(Find find) {
    return volumes().stream()
        .map(Gpt.Volume::extent)
        .filter(find.extent()::overlaps)
        .anyMatch(own -> own.start() != find.start() || !own.contains(find.extent()));
  }

  /** Where partitions may lie. */
  Extent usable() throws IOException {
    long array = (long) USUAL_LENGTH * GptEntry.SIZE / disk.sectorSize();
    long first = header().map(GptHeader::firstUsable).orElse(2 + array);
    long end = header().map(header -> header.lastUsable() + 1).orElse(disk.sectors() - 1 - array);
    return new Extent(first, Math.max(0, end - first));
  }

  long length() {
    return header().map(GptHeader::entryCount).orElse((long) USUAL_LENGTH);
  }

  /** Of those that are not lost, the copy's own lines are taken, with their ids and names. */
  Proposal of(List<Candidate> all) throws IOException {
    List<String> dump = copy.map(ScriptDump::of).orElse("").lines().toList();
    List<String> headers =
        copy.isPresent()
            ? dump.subList(0, dump.indexOf(""))
            : List.of(
                "label: gpt",
                "unit: sectors",
                "first-lba: " + usable().start(),
                "sector-size: " + disk.sectorSize());
    TreeMap<Integer, Row> rows = new TreeMap<>();
    List<Candidate> added = new ArrayList<>();
    for (Candidate candidate : all) {
      String name = "gpt" + candidate.number() + " :";
      dump.stream()
          .filter(line -> line.startsWith(name))
          .findFirst()
          .map(
              line ->
                  new Row(
                      candidate.evidence(), line.replaceFirst("= *(\\d+), size= *", "=$1, size=")))
          .ifPresentOrElse(row -> rows.put(candidate.number(), row), () -> added.add(candidate));
    }
    int number = 1;
    for (Candidate candidate : added) {
      while (rows.containsKey(number)) {
        number++;
      }
      String line = "gpt" + number + " : " + fields(candidate);
      rows.put(number, new Row(candidate.evidence(), line));
    }
    return new Proposal(headers, List.copyOf(rows.values()));
  }

  private String fields(Candidate candidate) throws IOException {
    return Candidate.range(candidate.extent()) + ", type=" + ScriptDump.upper(type(candidate));
  }

  private String type(Candidate candidate) throws IOException {
    String alias =
        switch (candidate.type()) {
          case 0x01, 0x04, 0x06, 0x0b, 0x0c, 0x0e -> hasEfiFolder(candidate) ? "uefi" : "fat32";
          case 0x07 -> "ntfs";
          case 0x82 -> "swap";
          case 0x8e -> "lvm";
          case 0xaf ->
              candidate.find().filter(f -> f.name().equals("apfs")).isPresent()
                  ? "Apple APFS"
                  : "Apple HFS/HFS+";
          case 0xef -> "uefi";
          case 0xfd -> "raid";
          default -> "linux";
        };
    return GptType.parse(alias).orElse(GptType.LINUX);
  }

  private boolean hasEfiFolder(Candidate candidate) throws IOException {
    return candidate.find().isPresent()
        && Ledger.of(candidate.find().get(), disk) instanceof FatLedger fat
        && fat.hasEfiFolder();
  }
}
