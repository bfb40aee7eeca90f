package mbrfs.scan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Entry;
import mbrfs.table.Extent;
import org.jspecify.annotations.Nullable;

/** Joins the table's partitions, the chosen finds and the EBRs into ranges that do not overlap. */
final class Candidates {
  private final List<Candidate> all = new ArrayList<>();
  private final List<Ebr> ebrs = new ArrayList<>();
  private final Report report;
  private final long mib;

  /**
   * @param kept the partitions that a table still has, without containers
   */
  Candidates(List<Candidate> kept, List<Find> chosen, Report report, long mib) {
    this.report = report;
    this.mib = mib;
    all.addAll(kept);
    Find previous = null;
    for (Find find : chosen) {
      Optional<Candidate> holder =
          kept.stream().filter(other -> other.extent().overlaps(find.extent())).findFirst();
      boolean isKept = kept.stream().anyMatch(other -> other.start() == find.start());
      if (!isKept && find.start() > 0 && !continues(previous, find)) {
        holder.ifPresentOrElse(
            other ->
                report.leaveOut(
                    Candidate.of(find),
                    "it overlaps partition " + other.number() + ", which the table has"),
            () -> all.add(Candidate.of(find)));
      }
      previous = find;
    }
    all.sort(Comparator.comparingLong(Candidate::start));
  }

  /** These two repeat their header all over the volume. */
  private static boolean continues(@Nullable Find previous, Find find) {
    return previous != null
        && previous.name().equals(find.name())
        && previous.volume().content().uuid().equals(find.volume().content().uuid())
        && List.of("ubi", "ZFS").contains(find.name());
  }

  /** In the order of the disk. */
  List<Candidate> all() {
    return List.copyOf(all);
  }

  /** Those that {@link #adopt} believed. */
  List<Ebr> ebrs() {
    return List.copyOf(ebrs);
  }

  /** An EBR knows more than a file system does: the exact size, the type and the flag. */
  void adopt(List<Ebr> found, List<Find> chosen, long diskSectors) {
    List<Ebr> outside = new ArrayList<>(found);
    outside.removeIf(ebr -> chosen.stream().anyMatch(find -> find.extent().contains(ebr.lba())));
    outside.removeIf(ebr -> ebr.extent().start() >= diskSectors);
    // Those that lead to a file system come first. Of two that do, the nearer is the newer one.
    outside.sort(
        Comparator.comparing((Ebr ebr) -> at(ebr.extent().start()).isEmpty())
            .thenComparingLong(ebr -> ebr.data().start()));
    for (Ebr ebr : outside) {
      boolean isFree = all.stream().noneMatch(other -> other.extent().contains(ebr.lba()));
      if (isFree && (!ebr.data().isUsed() || adopt(ebr))) {
        ebrs.add(ebr);
      }
    }
    ebrs.sort(Comparator.comparingLong(Ebr::lba));
    all.sort(Comparator.comparingLong(Candidate::start));
  }

  private boolean adopt(Ebr ebr) {
    Extent extent = ebr.extent();
    Entry entry = ebr.data();
    Optional<Candidate> own = at(extent.start());
    if (own.isPresent() && (!own.get().isLost() || own.get().ebr() != 0)) {
      return own.get().ebr() == ebr.lba();
    }
    if (own.isPresent() && !extent.contains(own.get().extent())) {
      return false;
    }
    String evidence =
        own.map(found -> found.evidence() + "; ").orElse("no known file system; ")
            + ("size and type from the EBR in sector " + ebr.lba());
    Optional<Find> find = own.flatMap(Candidate::find);
    Candidate logical =
        new Candidate(0, extent, entry.type(), entry.isActive(), ebr.lba(), find, evidence);
    List<Candidate> others =
        all.stream()
            .filter(other -> other.start() != extent.start() && other.extent().overlaps(extent))
            .toList();
    if (find.isPresent() && others.stream().anyMatch(other -> adjoins(other, find.get()))) {
      report.warn(
          ("the EBR in sector " + ebr.lba() + " has one partition where file systems adjoin")
              + ", and that it is older than they are is a guess; if not, use the commented line");
      report.leaveOut(logical, "another file system adjoins its own");
      return false;
    }
    // What lies in the rest of a partition that a file system confirms is likely older than that.
    boolean yields =
        others.stream()
            .allMatch(o -> own.isPresent() && o.isLost() && o.ebr() == 0 && isWithin(o, extent));
    if (!yields || ebrs.stream().anyMatch(other -> extent.contains(other.lba()))) {
      if (own.isEmpty()) {
        report.leaveOut(logical, "it overlaps what has better evidence");
      }
      return false;
    }
    others.forEach(other -> displace(other, ebr));
    all.removeIf(other -> other.extent().overlaps(extent));
    all.add(logical);
    return true;
  }

  private boolean adjoins(Candidate candidate, Find before) {
    return candidate.isOnlyFound() && candidate.find().orElseThrow().adjoins(before, mib);
  }

  private void displace(Candidate candidate, Ebr ebr) {
    String by = "the EBR in sector " + ebr.lba();
    report.leaveOut(candidate, by + " claims its space");
    candidate
        .find()
        .filter(find -> find.looksLikePartition(mib))
        .ifPresent(find -> report.warnOfGuess(by, find.mention()));
  }

  private static boolean isWithin(Candidate candidate, Extent extent) {
    return extent.contains(candidate.extent());
  }

  private Optional<Candidate> at(long lba) {
    return all.stream().filter(candidate -> candidate.start() == lba).findFirst();
  }
}
