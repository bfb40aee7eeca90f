package mbrfs.scan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import mbrfs.fs.ext.ExtOutline;

/** Of finds that overlap, chooses those that were most likely in use last. */
final class Ranking {
  /** {@code isContent} where the loser is taken for a file in the winner. */
  record Defeat(Find winner, Find loser, String reason, boolean isContent) {}

  /** A find that one round unseats may have kept out others, which the next lets in. */
  private static final int ROUNDS = 3;

  private final Set<Long> tabled;
  private final List<Find> chosen = new ArrayList<>();
  private final List<Defeat> defeats = new ArrayList<>();

  /**
   * @param finds in the order of the disk
   * @param tabled the starts of the partitions that are still in the table
   */
  Ranking(List<Find> finds, Set<Long> tabled) throws IOException {
    this.tabled = tabled;
    List<Find> rivals = new ArrayList<>();
    for (Find find : finds) {
      excuse(find, finds).ifPresentOrElse(defeats::add, () -> rivals.add(find));
    }
    for (int round = 0; round <= ROUNDS; round++) {
      for (Find find : rivals) {
        enter(find, round == ROUNDS);
      }
    }
    for (Find find : rivals) {
      if (!isChosen(find)) {
        Find holder = holders(find).get(0);
        Defeat fair = contest(holder, find);
        boolean lost = fair.winner().start() == holder.start();
        defeats.add(lost ? fair : new Defeat(holder, find, "fits the other finds", false));
      }
    }
    chosen.sort(Comparator.comparingLong(Find::start));
    defeats.sort(Comparator.comparingLong(defeat -> defeat.loser().start()));
  }

  /** In the order of the disk. Only those that are in the table can overlap. */
  List<Find> chosen() {
    return List.copyOf(chosen);
  }

  List<Defeat> defeats() {
    return List.copyOf(defeats);
  }

  private boolean isChosen(Find find) {
    return chosen.stream().anyMatch(other -> other.start() == find.start());
  }

  private List<Find> holders(Find find) {
    return chosen.stream().filter(other -> other.extent().overlaps(find.extent())).toList();
  }

  private void enter(Find find, boolean onlyIfFree) {
    if (isChosen(find)) {
      return;
    }
    List<Find> holders = new ArrayList<>(holders(find));
    if (tabled.contains(find.start())) {
      holders.removeIf(holder -> tabled.contains(holder.start()));
    }
    if (holders.stream()
        .allMatch(other -> !onlyIfFree && contest(other, find).winner().start() == find.start())) {
      chosen.removeAll(holders);
      chosen.add(find);
    }
  }

  /** Why a find is no partition, whatever becomes of the other one. */
  private Optional<Defeat> excuse(Find find, List<Find> finds) throws IOException {
    if (tabled.contains(find.start()) || find.knowsStart()) {
      return Optional.empty();
    }
    String uuid = find.volume().content().uuid();
    for (Find other : finds) {
      if (other.start() != find.start() && hasAsFile(other, find)) {
        return Optional.of(new Defeat(other, find, "has a file there", true));
      }
      boolean moved = find.byBackup() && !find.isWhole() && !other.byBackup() && !uuid.isEmpty();
      if (moved && uuid.equals(other.volume().content().uuid())) {
        return Optional.of(new Defeat(other, find, "is the same file system, moved", false));
      }
    }
    return Optional.empty();
  }

  private static boolean hasAsFile(Find outer, Find inner) throws IOException {
    if (outer.ext().isEmpty() || !outer.extent().contains(inner.start())) {
      return false;
    }
    // The bitmaps of a dead file system still show the files that a new one has replaced.
    boolean fits = outer.extent().contains(inner.extent());
    boolean likely = isNewer(inner, outer) ? fits && outer.isWhole() : fits || outer.isWhole();
    ExtOutline ext = outer.ext().get();
    return likely && ext.hasRoot() && ext.hasFileAt(inner.seenAt());
  }

  private static boolean isNewer(Find find, Find other) {
    return find.ext().isPresent()
        && other.ext().isPresent()
        && find.ext().get().isNewerThan(other.ext().get());
  }

  private Defeat contest(Find one, Find another) {
    Find first = one.start() < another.start() ? one : another;
    Find second = one.start() < another.start() ? another : one;
    boolean within = first.extent().contains(second.extent()) && !second.knowsStart();
    // Only ext is asked whether it has a file there. Of the others, that is the best guess.
    boolean isContent = within && first.ext().isEmpty();
    if (tabled.contains(first.start()) != tabled.contains(second.start())) {
      boolean firstWins = tabled.contains(first.start());
      return isContent && firstWins
          ? new Defeat(first, second, "encloses it", true)
          : decide(firstWins, first, second, "is in the table");
    }
    if (isContent) {
      return new Defeat(first, second, "encloses it", true);
    }
    if (isNewer(first, second) != isNewer(second, first)) {
      return decide(isNewer(first, second), first, second, "was made after this was last used");
    }
    if (first.isWhole() != second.isWhole()) {
      return decide(first.isWhole(), first, second, "shows no damage");
    }
    return within ? new Defeat(first, second, "encloses it", false) : byHeaders(first, second);
  }

  private static Defeat byHeaders(Find first, Find second) {
    if (first.byBackup() != second.byBackup()) {
      return decide(second.byBackup(), first, second, "still has its header");
    }
    if (first.knowsStart() != second.knowsStart() && !first.extent().contains(second.extent())) {
      return decide(first.knowsStart(), first, second, "gives its own start");
    }
    return new Defeat(first, second, "only comes first: look at the files of both", false);
  }

  private static Defeat decide(boolean firstWins, Find first, Find second, String reason) {
    return new Defeat(firstWins ? first : second, firstWins ? second : first, reason, false);
  }
}
