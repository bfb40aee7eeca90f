package mbrfs.scan;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import mbrfs.table.Extent;

/**
 * What the surviving EBRs say of their extended partition.
 *
 * @param order the sectors of the EBRs that the links reach from the first, in that order
 */
record Chain(Extent container, List<Long> order) {
  /** More are no real chain, and trying each pair of them would take long. */
  private static final int MAX_PAIRED = 64;

  /**
   * @param ebrs in the order of the disk
   * @param kept the extended partition, if the table still has it
   */
  static Optional<Chain> of(List<Ebr> ebrs, Optional<Extent> kept, long diskSectors) {
    if (kept.isPresent()) {
      return Optional.of(new Chain(kept.get(), order(ebrs, kept.get().start())));
    }
    if (ebrs.stream().noneMatch(ebr -> ebr.data().isUsed())) {
      return Optional.empty();
    }
    long base = base(ebrs.subList(0, Math.min(MAX_PAIRED, ebrs.size())));
    long end = 0;
    for (Ebr ebr : ebrs) {
      // A link also tells of a partition whose own EBR is gone.
      long linked = base + ebr.link().start() + ebr.link().sectors();
      end = Math.max(end, Math.max(ebr.span().end(), linked <= diskSectors ? linked : 0));
    }
    Extent container = new Extent(base, Math.min(end, diskSectors) - base);
    return Optional.of(new Chain(container, order(ebrs, base)));
  }

  /** Links count from the first EBR, so they tell where that was even if it is gone. */
  private static long base(List<Ebr> ebrs) {
    long lowest = ebrs.get(0).lba();
    TreeSet<Long> bases = new TreeSet<>();
    for (Ebr from : ebrs) {
      for (Ebr to : ebrs) {
        long base = to.lba() - from.link().start();
        boolean fits = from.link().sectors() == to.span().sectors() && from.lba() != to.lba();
        if (fits && base > 0 && base < lowest) {
          bases.add(base);
        }
      }
    }
    long best = lowest;
    for (long base : bases.descendingSet()) {
      best = links(ebrs, base) > links(ebrs, best) ? base : best;
    }
    return best;
  }

  private static long links(List<Ebr> ebrs, long base) {
    return ebrs.stream()
        .filter(from -> ebrs.stream().anyMatch(to -> from.leadsTo(to, base)))
        .count();
  }

  private static List<Long> order(List<Ebr> ebrs, long base) {
    List<Long> order = new ArrayList<>();
    Optional<Ebr> next = ebrs.stream().filter(ebr -> ebr.lba() == base).findFirst();
    while (next.isPresent() && !order.contains(next.get().lba())) {
      Ebr from = next.get();
      order.add(from.lba());
      next = ebrs.stream().filter(to -> from.leadsTo(to, base)).findFirst();
    }
    return order;
  }
}
