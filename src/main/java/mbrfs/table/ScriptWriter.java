package mbrfs.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Entry;
import mbrfs.codec.Geometry;
import mbrfs.codec.Mbr;
import mbrfs.codec.PartitionType;
import mbrfs.disk.Disk;
import mbrfs.table.Planner.Placement;

/**
 * Replaces a disk's table by that of an sfdisk script. Boot code and the reserved word stay, and so
 * do the CHS geometry, and the CHS fields and EBRs of what the script leaves in place.
 */
public final class ScriptWriter {
  private static final String START_AFRESH = "; to start afresh, run wipefs -af on the image first";
  private static final Mbr EMPTY_EBR = Mbr.BLANK.withSignature(Mbr.BOOT_SIGNATURE);

  private final Disk disk;
  private final PartitionTable before;
  private final List<Placement> plan;
  private final Geometry geometry;

  private ScriptWriter(Disk disk, PartitionTable before, List<Placement> plan) {
    this.disk = disk;
    this.before = before;
    this.plan = plan;
    this.geometry = ChsGeometry.of(before);
  }

  /** The disk should be an overlay that is dropped on a {@link TableException}. */
  public static void apply(Disk disk, String text) throws IOException {
    PartitionTable before = PartitionTable.read(disk);
    if (before.kind() == PartitionTable.Kind.SUPERFLOPPY) {
      throw new TableException("one file system has the whole disk, sector 0 too" + START_AFRESH);
    }
    Optional<Script> parsed = ScriptParser.parse(text, disk.sectorSize(), isGpt(before));
    if (parsed.isEmpty()) {
      return;
    }
    Script script = parsed.get();
    if (script.gpt().isPresent()) {
      new GptScriptWriter(disk, before, script, script.gpt().get()).write();
    } else if (isGpt(before)) {
      throw new TableException(
          "this is a GPT disk, and an MBR table would orphan its partitions; write label: gpt"
              + START_AFRESH);
    } else {
      ScriptWriter writer = new ScriptWriter(disk, before, Planner.plan(script, before));
      writer.writeMbr(script.diskId().orElse(before.mbr().diskId()));
      writer.writeLogicals();
      writer.requireNoNewConflict();
    }
  }

  /**
   * The most favourable script that a text may yet become. Headers come line by line, and a dump
   * gives the {@code table-length} that makes its others fit after them.
   */
  public static String atBest(PartitionTable table, String text) throws TableException {
    Optional<Script> script = ScriptParser.parse(text, table.sectorSize(), isGpt(table));
    boolean open =
        script
            .filter(found -> found.requests().isEmpty())
            .flatMap(Script::gpt)
            .filter(headers -> headers.length().isEmpty())
            .isPresent();
    return open ? text + "\ntable-length: 1\n" : text;
  }

  /** wipefs leaves the protective entry, and takes the signature and the GPT's headers. */
  private static boolean isGpt(PartitionTable table) {
    return table.gptVolumes().isEmpty()
        ? table.hasProtectiveEntry() && table.mbr().isSigned()
        : table.hasProtectiveEntry() || table.partitions().isEmpty();
  }

  private void writeMbr(long diskId) throws IOException {
    Mbr mbr = before.mbr().withDiskId(diskId).withSignature(Mbr.BOOT_SIGNATURE);
    mbr = mbr.withEntries(Mbr.BLANK.entries());
    for (Placement placement : plan) {
      if (!placement.isLogical()) {
        mbr = mbr.withEntry(placement.number() - 1, entry(placement, 0));
      }
    }
    TableSectors.write(disk, 0, mbr);
  }

  private void writeLogicals() throws IOException {
    for (Placement container : plan) {
      if (container.isContainer()) {
        List<Placement> logicals =
            plan.stream()
                .filter(p -> p.isLogical() && container.extent().contains(p.extent().start()))
                .toList();
        if (!updateChainInPlace(container, logicals)) {
          writeChain(container, logicals);
        }
      }
    }
  }

  /** Returns false unless a sound chain with the same ranges is there already. */
  private boolean updateChainInPlace(Placement container, List<Placement> logicals)
      throws IOException {
    long first = container.extent().start();
    List<Partition> present =
        before.chain().logicals().stream()
            .filter(logical -> before.containerOf(logical).orElseThrow().start() == first)
            .toList();
    boolean same =
        present.stream()
            .map(Partition::extent)
            .toList()
            .equals(logicals.stream().map(Placement::extent).toList());
    if (!same || present.isEmpty() || !before.chain().breaks().isEmpty()) {
      return false;
    }
    for (int i = 0; i < present.size(); i++) {
      long lba = present.get(i).tableLba();
      TableSectors.writeEntry(disk, lba, present.get(i).slot(), entry(logicals.get(i), lba));
    }
    return true;
  }

  private void writeChain(Placement container, List<Placement> logicals) throws IOException {
    long first = container.extent().start();
    List<Long> ebrs = new ArrayList<>(List.of(first));
    for (int i = 1; i < logicals.size(); i++) {
      ebrs.add(freeSectorBefore(logicals.get(i), first, ebrs));
    }
    for (int i = 0; i < ebrs.size(); i++) {
      long lba = ebrs.get(i);
      Mbr ebr =
          logicals.isEmpty() ? EMPTY_EBR : EMPTY_EBR.withEntry(0, entry(logicals.get(i), lba));
      if (i + 1 < ebrs.size()) {
        long next = ebrs.get(i + 1);
        long span = logicals.get(i + 1).extent().end() - next;
        Entry link = Entry.EMPTY.withType(PartitionType.EXTENDED);
        ebr = ebr.withEntry(1, link.placed(first, next, span, geometry));
      }
      if (lba == 0 || lba >= before.diskSectors()) {
        Placement owner = logicals.isEmpty() ? container : logicals.get(i);
        String where = lba == 0 ? "cover the MBR" : "lie past the end of the disk";
        throw owner.request().refusal("its EBR would " + where + "; change its start");
      }
      TableSectors.write(disk, lba, ebr);
    }
  }

  /** Where sfdisk would put the EBR; failing that, the nearest free sector before the data. */
  private long freeSectorBefore(Placement logical, long first, List<Long> ebrs)
      throws TableException {
    List<Extent> taken = new ArrayList<>();
    plan.stream().filter(p -> !p.isContainer()).forEach(p -> taken.add(p.extent()));
    ebrs.forEach(lba -> taken.add(new Extent(lba, 1)));
    List<Extent> free = new Extent(first, logical.extent().start() - first).without(taken);
    if (free.isEmpty()) {
      throw logical.request().refusal("it needs a free sector before it, for its EBR; start later");
    }
    long usual = Math.max(logical.ebr(), first + 1);
    boolean isFree = free.stream().anyMatch(gap -> gap.contains(usual));
    return isFree ? usual : free.get(free.size() - 1).end() - 1;
  }

  private Entry entry(Placement placement, long tableLba) {
    Extent extent = placement.extent();
    Entry placed =
        before.partitions().stream()
            .filter(old -> old.extent().equals(extent) && old.tableLba() == tableLba)
            .map(Partition::entry)
            .findFirst()
            .orElse(Entry.EMPTY.placed(tableLba, extent.start(), extent.sectors(), geometry));
    return placed.withType(placement.request().type()).withActive(placement.request().bootable());
  }

  private void requireNoNewConflict() throws IOException {
    Optional<Conflict> conflict = Conflict.firstAdded(before, PartitionTable.read(disk));
    if (conflict.isPresent()) {
      Extent disputed = conflict.get().sectors();
      int line =
          plan.stream()
              .filter(placement -> placement.extent().overlaps(disputed))
              .mapToInt(placement -> placement.request().line())
              .max()
              .orElse(plan.get(plan.size() - 1).request().line());
      throw TableException.atLine(
          line, conflict.get().description() + "; change its start or size");
    }
  }
}
