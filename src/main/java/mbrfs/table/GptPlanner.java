package mbrfs.table;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import mbrfs.table.Script.Request;

/**
 * Gives each line of a GPT's script its number and its sectors, as sfdisk 2.38 would. Where sfdisk
 * quietly shrinks a partition that does not fit, this refuses.
 */
final class GptPlanner {
  record Placement(Request request, int number, Extent extent) {}

  private final Extent usable;
  private final int length;
  private final Grid grid;

  /** sfdisk moves what it aligns at least this far into the disk. */
  private final long floor;

  private final SortedMap<Integer, Placement> placements = new TreeMap<>();

  private GptPlanner(Script script, PartitionTable table, GptDraft draft) {
    usable = draft.usable();
    length = draft.length();
    grid = Grid.of(script, table);
    floor = Math.max(Grid.margin(table), usable.start());
  }

  /** In the order of the script. */
  static List<Placement> plan(Script script, PartitionTable table, GptDraft draft)
      throws TableException {
    GptPlanner planner = new GptPlanner(script, table, draft);
    List<Placement> plan = new ArrayList<>();
    for (Request request : script.requests()) {
      plan.add(planner.place(request));
    }
    return plan;
  }

  private Placement place(Request request) throws TableException {
    request.requireSomeSize();
    int number = number(request);
    List<Extent> gaps =
        usable.without(placements.values().stream().map(Placement::extent).toList());
    long start = request.start().isPresent() ? request.start().getAsLong() : start(request, gaps);
    Placement placement =
        new Placement(request, number, new Extent(start, size(request, start, gaps)));
    placements.put(number, placement);
    return placement;
  }

  private int number(Request request) throws TableException {
    int free = 1;
    while (placements.containsKey(free)) {
      free++;
    }
    int number = request.number().orElse(free);
    if (number == 0 || placements.containsKey(number)) {
      throw request.numberTaken();
    }
    if (number > length) {
      throw request.refusal(
          "the table has " + length + " entries; give it more, with table-length:");
    }
    return number;
  }

  /** In the largest free space, where on an MBR disk it is in the first that fits. */
  private long start(Request request, List<Extent> gaps) throws TableException {
    Extent largest = new Extent(0, 0);
    for (Extent gap : gaps) {
      largest = gap.sectors() > largest.sectors() ? gap : largest;
    }
    if (largest.sectors() < grid.grain()) {
      throw request.noRoom(0);
    }
    long start = aligned(largest.start(), largest.start(), largest.end() - 1);
    if (request.sectors().orElse(1) > largest.end() - start) {
      throw request.noRoom(largest.end() - start);
    }
    return start;
  }

  /** A size that was given in full is taken as it is, and any conflict is named later. */
  private long size(Request request, long start, List<Extent> gaps) throws TableException {
    long room = request.roomAt(start, gaps);
    long last = start + room - 1;
    if (last == usable.end() - 1) {
      last = Math.max(start, aligned(last, start, last) - 1);
    }
    long sectors = request.sectors().orElse(last + 1 - start);
    long wanted = start + sectors - 1;
    if (!request.roundable() || sectors > room || wanted == last) {
      return sectors;
    }
    boolean rounds = grid.grain() > 1 && wanted - start > grid.grain();
    return rounds ? aligned(wanted, start, last) - start : sectors;
  }

  /**
   * The nearest boundary from {@code first} to {@code last}, unless they span less than a grain.
   */
  private long aligned(long lba, long first, long last) {
    long lowest = atLeastFloor(first, grid.up(first));
    long highest = atLeastFloor(last, grid.down(last));
    if (first + grid.grain() > last || lowest + grid.grain() > highest) {
      return lba;
    }
    return Math.max(lowest, Math.min(highest, atLeastFloor(lba, grid.nearest(lba))));
  }

  private long atLeastFloor(long lba, long boundary) {
    return lba != boundary && lba < floor ? floor : boundary;
  }
}
