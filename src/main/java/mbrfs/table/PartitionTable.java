package mbrfs.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.codec.Entry;
import mbrfs.codec.ForeignLabel;
import mbrfs.codec.GptHeader;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;

/** A disk's partitions at one moment. Any bytes can be read as one; reading changes nothing. */
public final class PartitionTable {
  /** What bytes 446-509 of the disk are. */
  public enum Kind {
    /** Four entries, though they may be empty and the signature may be missing. */
    PARTITIONED,
    /** Part of the boot sector of a file system that has the whole disk. */
    SUPERFLOPPY,
    /** Something else, such as the rest of a 510-byte boot program. */
    NO_TABLE
  }

  private final Mbr mbr;
  private final Optional<ForeignLabel> foreignLabel;
  private final Kind kind;
  private final int sectorSize;
  private final long diskBytes;
  private final List<Partition> slots = new ArrayList<>();
  private final EbrChain chain;
  private final Optional<GptCopies> gptCopies;
  private final Optional<Gpt> gpt;

  private PartitionTable(Disk disk) throws IOException {
    sectorSize = disk.sectorSize();
    diskBytes = disk.size();
    byte[] sector = disk.read(0, Mbr.SIZE);
    mbr = Mbr.decode(sector);
    foreignLabel = mbr.isSigned() ? Optional.empty() : foreignLabel(disk);
    kind =
        foreignLabel.isPresent()
            ? Kind.NO_TABLE
            : classify(mbr, Bpb.decode(sector).isPresent(), diskBytes / sectorSize);
    for (int slot = 0; slot < Mbr.SLOTS; slot++) {
      Entry entry = kind == Kind.PARTITIONED ? mbr.entries().get(slot) : Entry.EMPTY;
      slots.add(new Partition(slot + 1, 0, slot, entry));
    }
    chain = EbrChain.read(disk, slots);
    slots.addAll(chain.logicals());
    boolean hasGpt = hasProtectiveEntry() || hasGptMagic(disk);
    gptCopies = hasGpt ? Optional.of(GptCopies.read(disk, protectedEnd())) : Optional.empty();
    gpt = gptCopies.map(GptCopies::table);
  }

  public static PartitionTable read(Disk disk) throws IOException {
    return new PartitionTable(disk);
  }

  private static Optional<ForeignLabel> foreignLabel(Disk disk) throws IOException {
    return disk.contains(0, ForeignLabel.HEAD_BYTES)
        ? ForeignLabel.in(Bytes.of(disk.read(0, ForeignLabel.HEAD_BYTES)))
        : Optional.empty();
  }

  private static Kind classify(Mbr mbr, boolean hasBpb, long diskSectors) {
    boolean validFlags = true;
    boolean anyOnDisk = false;
    for (Entry entry : mbr.entries()) {
      validFlags &= entry.hasValidFlag();
      // mformat and mkfs.fat can write an entry from sector 0 that stands for the volume itself.
      anyOnDisk |= entry.isUsed() && entry.start() > 0 && entry.start() < diskSectors;
    }
    if (hasBpb && !(validFlags && anyOnDisk)) {
      return Kind.SUPERFLOPPY;
    }
    // A bad flag alone does not hide partitions from someone who is repairing them.
    return validFlags || (mbr.isSigned() && anyOnDisk) ? Kind.PARTITIONED : Kind.NO_TABLE;
  }

  /** Hybrid ISOs, and disks whose sector 0 was wiped, have a GPT but no protective entry. */
  private static boolean hasGptMagic(Disk disk) throws IOException {
    int length = GptHeader.MAGIC.length();
    return disk.contains(disk.sectorSize(), length)
        && Bytes.of(disk.read(disk.sectorSize(), length)).has(0, GptHeader.MAGIC);
  }

  /** The sector behind the protective entry, or 0. */
  private long protectedEnd() {
    return slots.subList(0, Mbr.SLOTS).stream()
        .filter(slot -> slot.entry().isProtective())
        .mapToLong(slot -> slot.extent().end())
        .max()
        .orElse(0);
  }

  public Mbr mbr() {
    return mbr;
  }

  public Kind kind() {
    return kind;
  }

  /** Empty wherever sector 0 ends in 55 AA. */
  public Optional<ForeignLabel> foreignLabel() {
    return foreignLabel;
  }

  public int sectorSize() {
    return sectorSize;
  }

  public long diskBytes() {
    return diskBytes;
  }

  /** The number of whole sectors in the image. */
  public long diskSectors() {
    return diskBytes / sectorSize;
  }

  /** The four primary slots, empty ones too, and then the logical partitions. */
  public List<Partition> slots() {
    return List.copyOf(slots);
  }

  public Optional<Partition> slot(int number) {
    return number >= 1 && number <= slots.size()
        ? Optional.of(slots.get(number - 1))
        : Optional.empty();
  }

  /** The slots that are in use. */
  public List<Partition> partitions() {
    List<Partition> used = new ArrayList<>();
    for (Partition slot : slots) {
      if (slot.entry().isUsed()) {
        used.add(slot);
      }
    }
    return used;
  }

  public EbrChain chain() {
    return chain;
  }

  /** The extended partition whose chain a logical one is in. Empty for a primary one. */
  public Optional<Partition> containerOf(Partition partition) {
    return chain.ebrAt(partition.tableLba()).map(EbrChain.Ebr::container);
  }

  public boolean hasProtectiveEntry() {
    for (Partition primary : slots.subList(0, Mbr.SLOTS)) {
      if (primary.entry().isProtective()) {
        return true;
      }
    }
    return false;
  }

  /** The GPT's header where systems go by that table and not by the MBR's. */
  public Optional<GptHeader> governingGpt() {
    return hasProtectiveEntry() ? gpt.flatMap(Gpt::header) : Optional.empty();
  }

  public Optional<Gpt> gpt() {
    return gpt;
  }

  public List<Gpt.Volume> gptVolumes() {
    return gpt.isPresent() ? gpt.get().volumes() : List.of();
  }

  /** The volume with this number, from 1. */
  public Optional<Gpt.Volume> gptVolume(int number) {
    return gptVolumes().stream().filter(volume -> volume.number() == number).findFirst();
  }

  Optional<GptCopies> gptCopies() {
    return gptCopies;
  }

  /** The entries of the MBR and its EBRs that are more than a GPT's protection. */
  public List<Partition> dosPartitions() {
    return partitions().stream().filter(partition -> !partition.entry().isProtective()).toList();
  }

  /**
   * False for a GPT that an MBR table has replaced. Hybrid ISOs have no protective entry either,
   * but there a partition is in both tables, or holds the GPT.
   */
  public boolean hasLiveGpt() {
    if (gpt.isEmpty() || hasProtectiveEntry()) {
      return gpt.isPresent();
    }
    List<Extent> volumes = gptVolumes().stream().map(Gpt.Volume::extent).toList();
    return gpt.get().header().isPresent()
        && (partitions().isEmpty()
            || partitions().stream()
                .anyMatch(p -> p.extent().contains(1) || volumes.contains(p.extent())));
  }

  /** Where the tables themselves are: the MBR, the EBRs, and what there is of a GPT's copies. */
  public List<Extent> ownSectors() {
    List<Extent> own = new ArrayList<>(List.of(new Extent(0, 1)));
    chain.ebrs().forEach(ebr -> own.add(new Extent(ebr.lba(), 1)));
    if (hasLiveGpt()) {
      own.addAll(gptCopies.orElseThrow().first().sectors());
      own.addAll(gptCopies.orElseThrow().backup().sectors());
    }
    return own;
  }

  /** The sectors of all partitions, extended ones too. */
  public List<Extent> partitioned() {
    List<Extent> taken = new ArrayList<>();
    dosPartitions().forEach(partition -> taken.add(partition.extent()));
    if (hasLiveGpt()) {
      gptVolumes().forEach(volume -> taken.add(volume.extent()));
    }
    return taken;
  }

  /** The disk up to its first partition. */
  public Extent gap() {
    return new Extent(
        0, partitioned().stream().map(Extent::start).reduce(diskSectors(), Math::min));
  }

  /** How many sectors belong to no partition that holds data. */
  public long freeSectors() {
    List<Extent> taken = new ArrayList<>();
    partitions().stream().filter(p -> !p.entry().holdsOthers()).forEach(p -> taken.add(p.extent()));
    gptVolumes().forEach(volume -> taken.add(volume.extent()));
    return new Extent(0, diskSectors()).without(taken).stream().mapToLong(Extent::sectors).sum();
  }

  /** As sfdisk prints it: {@code 0x90ab12cd}. */
  public String diskId() {
    return "0x" + HexFormat.of().toHexDigits((int) mbr.diskId());
  }

  /** As the kernel's {@code root=PARTUUID=} takes it. */
  public String partUuid(Partition partition) {
    HexFormat hex = HexFormat.of();
    return hex.toHexDigits((int) mbr.diskId()) + "-" + hex.toHexDigits((byte) partition.number());
  }

  /** How many bytes of an extent the image has: fewer than it claims where that was cut short. */
  public long bytesPresent(Extent extent) {
    long end = Math.min(diskBytes, extent.end() * sectorSize);
    return Math.max(0, end - extent.start() * sectorSize);
  }
}
