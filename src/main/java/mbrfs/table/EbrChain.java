package mbrfs.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import mbrfs.codec.Entry;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;

/** The logical partitions, found by following the EBRs of each extended partition as Linux does. */
public final class EbrChain {
  /** The highest number that Linux gives a partition. */
  public static final int MAX_NUMBER = 255;

  /** EBRs without data take no number, so they need a bound of their own. */
  public static final int MAX_EBRS = 1024;

  /** Why a chain was not followed to a proper end. */
  public enum Problem {
    LOOP,
    PAST_END,
    UNSIGNED,
    TOO_LONG
  }

  /** The link in sector {@code from} (0 for the container's own entry) leads to {@code to}. */
  public record Break(Problem problem, long from, long to) {}

  /** An EBR, the sector that leads to it, and the extended partition whose chain it is in. */
  record Ebr(long lba, long previous, Partition container, Mbr sector) {
    /** The slot that leads on, or -1. */
    int linkSlot() {
      for (int slot = 0; slot < Mbr.SLOTS; slot++) {
        if (sector.entries().get(slot).isExtended()) {
          return slot;
        }
      }
      return -1;
    }

    Entry link() {
      return linkSlot() < 0 ? Entry.EMPTY : sector.entries().get(linkSlot());
    }
  }

  private final Map<Long, Ebr> ebrs = new LinkedHashMap<>();
  private final List<Partition> logicals = new ArrayList<>();
  private final List<Break> breaks = new ArrayList<>();

  private EbrChain() {}

  static EbrChain read(Disk disk, List<Partition> primaries) throws IOException {
    EbrChain chain = new EbrChain();
    for (Partition primary : primaries) {
      if (primary.entry().isExtended()) {
        chain.follow(disk, primary).ifPresent(chain.breaks::add);
      }
    }
    return chain;
  }

  private Optional<Break> follow(Disk disk, Partition container) throws IOException {
    long from = 0;
    Extent span = container.extent();
    while (true) {
      long lba = span.start();
      if (lba == 0 || ebrs.containsKey(lba)) {
        return Optional.of(new Break(Problem.LOOP, from, lba));
      }
      if (!disk.contains(lba * disk.sectorSize(), Mbr.SIZE)) {
        return Optional.of(new Break(Problem.PAST_END, from, lba));
      }
      Ebr ebr = new Ebr(lba, from, container, TableSectors.read(disk, lba));
      if (!ebr.sector().isSigned()) {
        return Optional.of(new Break(Problem.UNSIGNED, from, lba));
      }
      if (ebrs.size() == MAX_EBRS || !add(ebr, span)) {
        return Optional.of(new Break(Problem.TOO_LONG, from, lba));
      }
      if (!ebr.link().isUsed()) {
        return Optional.empty();
      }
      from = lba;
      span = new Extent(container.start() + ebr.link().start(), ebr.link().sectors());
    }
  }

  /** Returns false where the numbers have run out. */
  private boolean add(Ebr ebr, Extent span) {
    ebrs.put(ebr.lba(), ebr);
    for (int slot = 0; slot < Mbr.SLOTS; slot++) {
      Entry entry = ebr.sector().entries().get(slot);
      Partition logical = new Partition(Mbr.SLOTS + logicals.size() + 1, ebr.lba(), slot, entry);
      // DR-DOS and OS/2 leave garbage in the last two slots, so those count only where they fit.
      boolean believable =
          slot < 2
              || (span.contains(logical.extent())
                  && ebr.container().extent().contains(logical.extent()));
      if (entry.isUsed() && !entry.isExtended() && believable) {
        if (logical.number() > MAX_NUMBER) {
          return false;
        }
        logicals.add(logical);
      }
    }
    return true;
  }

  public List<Partition> logicals() {
    return List.copyOf(logicals);
  }

  public List<Break> breaks() {
    return List.copyOf(breaks);
  }

  /** In the order of the chain. */
  List<Ebr> ebrs() {
    return List.copyOf(ebrs.values());
  }

  Optional<Ebr> ebrAt(long lba) {
    return Optional.ofNullable(ebrs.get(lba));
  }
}
