package mbrfs.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import mbrfs.codec.Entry;
import mbrfs.codec.Mbr;
import mbrfs.codec.PartitionType;
import mbrfs.table.Script.Request;

/**
 * Gives each line of a script its number and its sectors, as sfdisk 2.38 would. Where sfdisk
 * quietly shrinks or drops a partition that does not fit, this refuses.
 */
final class Planner {
  /** {@code ebr} is where a logical partition's EBR should go if that sector stays free. */
  record Placement(Request request, int number, Extent extent, long ebr) {
    boolean isLogical() {
      return number > Mbr.SLOTS;
    }

    boolean isContainer() {
      return PartitionType.isExtended(request.type());
    }
  }

  private final Extent disk;
  private final Grid grid;
  private final SortedMap<Integer, Placement> placements = new TreeMap<>();

  /** The room left before the first partition, and between an EBR and its data. */
  private long margin;

  private Planner(Script script, PartitionTable table) {
    disk = new Extent(0, Math.min(table.diskSectors(), Entry.MAX_LBA + 1));
    margin = Grid.margin(table);
    grid = Grid.of(script, table);
  }

  /** In the order of their numbers. */
  static List<Placement> plan(Script script, PartitionTable table) throws TableException {
    Planner planner = new Planner(script, table);
    for (Request request : script.requests()) {
      // Old versions of sfdisk dump empty slots this way.
      if (request.start().orElse(-1) != 0 || request.sectors().orElse(-1) != 0) {
        planner.place(request);
      }
    }
    return List.copyOf(planner.placements.values());
  }

  private void place(Request request) throws TableException {
    request.requireSomeSize();
    Optional<Extent> container = containerFor(request);
    int number = container.isPresent() ? nextLogical(request) : primary(request);
    Extent area = container.orElse(disk);
    if (request.start().orElse(Long.MAX_VALUE) < area.start() + margin) {
      margin = 1;
    }
    List<Extent> gaps = gaps(area, container.isPresent());
    long start =
        request.start().isPresent() ? request.start().getAsLong() : firstFit(request, gaps);
    Extent extent = new Extent(start, size(request, start, gaps));
    if (extent.start() > Entry.MAX_LBA || extent.sectors() > Entry.MAX_LBA) {
      throw request.refusal("an MBR counts at most " + Entry.MAX_LBA + " sectors; use a GPT");
    }
    placements.put(number, new Placement(request, number, extent, start - margin));
  }

  /** The extended partition that the request goes into, or empty for a primary one. */
  private Optional<Extent> containerFor(Request request) throws TableException {
    int number = request.number().orElse(0);
    if (request.number().isPresent() && number <= Mbr.SLOTS) {
      return Optional.empty();
    }
    boolean noPrimaryRoom =
        freeSlot() == 0 || gaps(disk, false).stream().noneMatch(g -> g.sectors() >= grid.grain());
    for (Placement placed : placements.values()) {
      boolean inside =
          request.start().isPresent()
              ? placed.extent().contains(request.start().getAsLong())
              : number > Mbr.SLOTS || noPrimaryRoom;
      if (placed.isContainer() && inside) {
        return Optional.of(placed.extent());
      }
    }
    if (number > Mbr.SLOTS) {
      throw request.refusal(
          "partition " + number + " is logical; it must lie in an extended one on an earlier line");
    }
    return Optional.empty();
  }

  private int primary(Request request) throws TableException {
    int number = request.number().orElse(freeSlot());
    if (number == 0 && request.number().isEmpty()) {
      throw request.refusal(
          "all four primary slots are taken; make one of them extended, and put this one in it");
    }
    if (number == 0 || placements.containsKey(number)) {
      throw request.numberTaken();
    }
    return number;
  }

  private int freeSlot() {
    for (int number = 1; number <= Mbr.SLOTS; number++) {
      if (!placements.containsKey(number)) {
        return number;
      }
    }
    return 0;
  }

  private int nextLogical(Request request) throws TableException {
    if (PartitionType.isExtended(request.type())) {
      throw request.refusal("a logical partition cannot be extended; choose another type");
    }
    int number = Math.max(placements.lastKey(), Mbr.SLOTS) + 1;
    if (number > EbrChain.MAX_NUMBER) {
      throw request.refusal("partitions are numbered up to " + EbrChain.MAX_NUMBER + " only");
    }
    return number;
  }

  /** Where data may go. Logical partitions keep a margin on both sides, for the EBRs. */
  private List<Extent> gaps(Extent area, boolean logical) {
    long room = logical ? margin : 0;
    List<Extent> taken = new ArrayList<>();
    for (Placement placed : placements.values()) {
      if (placed.isLogical() == logical) {
        taken.add(new Extent(placed.extent().start() - room, placed.extent().sectors() + 2 * room));
      }
    }
    return area.from(area.start() + margin).without(taken);
  }

  private long firstFit(Request request, List<Extent> gaps) throws TableException {
    long wanted = request.sectors().orElse(1);
    for (Extent gap : gaps) {
      if (gap.from(grid.up(gap.start())).sectors() >= wanted) {
        return grid.up(gap.start());
      }
    }
    long largest = 0;
    for (Extent gap : gaps) {
      if (gap.sectors() >= wanted) {
        return gap.start();
      }
      largest = Math.max(largest, gap.sectors());
    }
    throw request.noRoom(largest);
  }

  /** A size that was given in full is taken as it is, and any conflict is named later. */
  private long size(Request request, long start, List<Extent> gaps) throws TableException {
    long room = request.roomAt(start, gaps);
    if (request.sectors().isEmpty()) {
      return room;
    }
    long sectors = request.sectors().getAsLong();
    return request.roundable() && sectors < room ? grid.rounded(start, sectors, room) : sectors;
  }
}
