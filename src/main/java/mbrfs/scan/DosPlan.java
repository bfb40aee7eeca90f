package mbrfs.scan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import mbrfs.codec.Entry;
import mbrfs.codec.Mbr;
import mbrfs.codec.PartitionType;
import mbrfs.scan.Proposal.Row;
import mbrfs.table.Extent;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/** Fits candidates into four slots and, where it must, a container whose EBRs hit no data. */
final class DosPlan {
  private static final int MIB = 1 << 20;

  /** sfdisk numbers no further. */
  private static final int MAX_NUMBER = 60;

  private final TolerantDisk disk;
  private final PartitionTable table;
  private final Optional<Partition> keptContainer;
  private final Optional<Chain> chain;
  private final List<Ebr> ebrs;
  private final List<Extent> volumes;

  /**
   * @param volumes the file systems that no EBR may be written into
   */
  DosPlan(TolerantDisk disk, PartitionTable table, List<Ebr> ebrs, List<Extent> volumes) {
    this.disk = disk;
    this.table = table;
    this.ebrs = ebrs;
    this.volumes = volumes;
    this.keptContainer = containers().stream().findFirst();
    this.chain = Chain.of(ebrs, keptContainer.map(Partition::extent), table.diskSectors());
  }

  private List<Partition> containers() {
    return table.partitions().stream().filter(p -> p.entry().isExtended()).toList();
  }

  /** The start of the container, which ends whatever lies before it. */
  List<Long> stops() {
    return chain.stream().map(found -> found.container().start()).toList();
  }

  /** Empty where they do not all fit. They are in the order of the disk. */
  Optional<Proposal> of(List<Candidate> all) throws IOException {
    if (all.stream().noneMatch(Candidate::isLost)) {
      return Optional.of(unchanged(all));
    }
    if (containers().size() > 1 || all.stream().anyMatch(c -> c.extent().end() > Entry.MAX_LBA)) {
      return Optional.empty();
    }
    boolean anyLogical = all.stream().anyMatch(this::wasLogical);
    if (!anyLogical && all.size() + containers().size() <= Mbr.SLOTS) {
      return Optional.of(proposal(all, List.of(), keptContainer.map(Partition::extent)));
    }
    // As many primary partitions as can be, and those at the start of the disk if possible.
    for (int primaries = Math.min(Mbr.SLOTS, all.size()) - 1; primaries >= 0; primaries--) {
      for (int before = primaries; before >= 0; before--) {
        Optional<Proposal> proposal = split(all, before, all.size() - primaries + before);
        if (proposal.isPresent()) {
          return proposal;
        }
      }
    }
    return Optional.empty();
  }

  private boolean wasLogical(Candidate candidate) {
    return candidate.isLost()
        ? candidate.ebr() != 0
            || chain.filter(found -> found.container().overlaps(candidate.extent())).isPresent()
        : candidate.number() > Mbr.SLOTS;
  }

  private Optional<Proposal> split(List<Candidate> all, int from, int to) throws IOException {
    List<Candidate> logicals = new ArrayList<>(all.subList(from, to));
    List<Candidate> primaries = new ArrayList<>(all.subList(0, from));
    primaries.addAll(all.subList(to, all.size()));
    if (primaries.stream().anyMatch(this::wasLogical)
        || logicals.stream().anyMatch(c -> !c.isLost() && !wasLogical(c))
        || Mbr.SLOTS + logicals.size() > MAX_NUMBER) {
      return Optional.empty();
    }
    long first = logicals.get(0).start();
    long end = logicals.get(logicals.size() - 1).extent().end();
    List<Extent> containers = new ArrayList<>();
    if (chain.isPresent()) {
      Extent old = chain.get().container();
      end = Math.max(end, old.end());
      containers.add(new Extent(old.start(), end - old.start()));
      sortAsLinked(logicals, chain.get().order());
    }
    containers.add(new Extent(first - 1, end - first + 1));
    for (Extent container : containers) {
      if (container.start() > 0
          && container.start() < first
          && primaries.stream().noneMatch(primary -> primary.extent().overlaps(container))
          && ebrsFit(primaries, logicals, container)) {
        return Optional.of(proposal(primaries, logicals, Optional.of(container)));
      }
    }
    return Optional.empty();
  }

  /** Numbers follow the links, which need not follow the disk. What they skip comes last. */
  private static void sortAsLinked(List<Candidate> logicals, List<Long> order) {
    logicals.sort(
        Comparator.comparingInt(
            c -> order.contains(c.ebr()) ? order.indexOf(c.ebr()) : Traces.MAX));
  }

  /**
   * sfdisk puts an EBR 1 MiB before its partition, or one sector before once any line has left less
   * than that at the start of the disk or of the container. It does not look at what is there.
   */
  private boolean ebrsFit(List<Candidate> primaries, List<Candidate> logicals, Extent container)
      throws IOException {
    long usual = table.diskBytes() <= 4 * MIB ? 1 : MIB / table.sectorSize();
    boolean tight =
        container.start() < usual || primaries.stream().anyMatch(p -> p.start() < usual);
    for (int i = 0; i < logicals.size(); i++) {
      Candidate logical = logicals.get(i);
      tight |= logical.start() < container.start() + usual;
      long margin = tight ? 1 : usual;
      Extent lead = new Extent(logical.start() - margin, margin);
      long lba = i == 0 ? container.start() : lead.start();
      if ((i > 0 && lba <= container.start())
          || logicals.stream().anyMatch(other -> other.extent().overlaps(lead))
          || !mayHoldEbr(lba)) {
        return false;
      }
    }
    return true;
  }

  private boolean mayHoldEbr(long lba) throws IOException {
    if (ebrs.stream().anyMatch(ebr -> ebr.lba() == lba)) {
      return true;
    }
    // The sectors from an EBR to its partition were never anything else's.
    boolean wasTable =
        stops().contains(lba)
            || ebrs.stream().anyMatch(ebr -> lba > ebr.lba() && lba < ebr.extent().start());
    return volumes.stream().noneMatch(volume -> volume.contains(lba))
        && (wasTable || disk.isBlank(lba));
  }

  private Proposal unchanged(List<Candidate> all) {
    TreeMap<Integer, Row> rows = new TreeMap<>();
    all.forEach(candidate -> rows.put(candidate.number(), row(candidate.number(), candidate)));
    for (Partition container : containers()) {
      rows.put(
          container.number(), row(container.number(), container(container, container.extent())));
    }
    return new Proposal(headers(), List.copyOf(rows.values()));
  }

  private Proposal proposal(
      List<Candidate> primaries, List<Candidate> logicals, Optional<Extent> container) {
    List<Candidate> slots = new ArrayList<>(primaries);
    container.ifPresent(extent -> slots.add(container(extent)));
    // Those in the table keep their numbers, and the others take what is left, in order.
    slots.sort(Comparator.comparing(Candidate::isLost).thenComparingLong(Candidate::start));
    TreeMap<Integer, Row> rows = new TreeMap<>();
    for (Candidate slot : slots) {
      int free =
          IntStream.rangeClosed(1, MAX_NUMBER).filter(n -> !rows.containsKey(n)).min().orElse(0);
      int number = slot.isLost() ? free : slot.number();
      rows.put(number, row(number, slot));
    }
    for (int i = 0; i < logicals.size(); i++) {
      rows.put(Mbr.SLOTS + 1 + i, row(Mbr.SLOTS + 1 + i, logicals.get(i)));
    }
    return new Proposal(headers(), List.copyOf(rows.values()));
  }

  private Candidate container(Extent extent) {
    if (keptContainer.isPresent()) {
      return container(keptContainer.get(), extent);
    }
    String evidence =
        chain.isPresent()
            ? "extended partition: around the EBRs that survive"
            : "extended partition: new, for want of slots; its EBRs go into sectors of zeros";
    return new Candidate(0, extent, PartitionType.EXTENDED, false, 0, Optional.empty(), evidence);
  }

  private static Candidate container(Partition kept, Extent extent) {
    String evidence =
        "extended partition: in the table"
            + (extent.equals(kept.extent()) ? "" : " as " + kept.extent() + ", changed to fit");
    Entry entry = kept.entry();
    return new Candidate(
        kept.number(), extent, entry.type(), entry.isActive(), 0, Optional.empty(), evidence);
  }

  private static Row row(int number, Candidate candidate) {
    boolean moves = !candidate.isLost() && candidate.number() != number;
    return new Row(
        candidate.evidence() + (moves ? "; it is part" + candidate.number() + " there" : ""),
        "part" + number + " : " + candidate.dosFields());
  }

  /** Without the line, sfdisk makes a new one. */
  boolean hasDiskId() {
    return table.kind() == PartitionTable.Kind.PARTITIONED
        && (table.mbr().diskId() != 0 || !table.partitions().isEmpty());
  }

  private List<String> headers() {
    List<String> headers = new ArrayList<>(List.of("label: dos"));
    if (hasDiskId()) {
      headers.add("label-id: " + table.diskId());
    }
    headers.addAll(List.of("unit: sectors", "sector-size: " + table.sectorSize()));
    return headers;
  }
}
