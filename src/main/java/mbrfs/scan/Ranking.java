package mbrfs.scan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import mbrfs.disk.Disk;
import mbrfs.scan.Defeat.Kind;

/** Of finds that overlap, chooses those that were most likely in use last. */
final class Ranking {
  /** A find that one round unseats may have kept out others, which the next lets in. */
  private static final int ROUNDS = 3;

  private final Set<Long> tabled;
  private final Judge judge;
  private final List<Find> chosen = new ArrayList<>();
  private final List<Defeat> defeats = new ArrayList<>();
  private final List<Defeat> overruled = new ArrayList<>();

  /**
   * @param finds in the order of the disk
   * @param tabled the starts of the partitions that are still in the table
   */
  Ranking(Disk disk, List<Find> finds, Set<Long> tabled) throws IOException {
    this.tabled = tabled;
    this.judge = new Judge(disk, finds, tabled);
    List<Find> rivals = new ArrayList<>();
    for (Find find : finds) {
      excuse(find, finds).ifPresentOrElse(defeats::add, () -> rivals.add(find));
    }
    for (int round = 0; round <= ROUNDS; round++) {
      for (Find find : rivals) {
        enter(find, round == ROUNDS);
      }
    }
    for (Defeat excuse : List.copyOf(defeats)) {
      if (isOutOfDate(excuse)) {
        defeats.remove(excuse);
        overruled.add(excuse);
        chosen.add(excuse.loser());
      }
    }
    for (Find find : rivals) {
      if (!isChosen(find)) {
        defeats.add(defeatOf(find));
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

  /** Their losers are chosen all the same, as only one that is left out has them as files. */
  List<Defeat> overruled() {
    return List.copyOf(overruled);
  }

  /** The surest of those that it suffers from the chosen. */
  private Defeat defeatOf(Find find) {
    List<Find> holders = holders(find);
    return holders.stream()
        .map(holder -> judge.contest(holder, find))
        .filter(defeat -> defeat.loser().start() == find.start())
        .min(Comparator.comparing(Defeat::kind))
        .orElseGet(() -> new Defeat(holders.get(0), find, "fits the other finds", Kind.GUESS));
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
        .allMatch(
            other -> !onlyIfFree && judge.contest(other, find).winner().start() == find.start())) {
      chosen.removeAll(holders);
      chosen.add(find);
    }
  }

  private Optional<Defeat> excuse(Find find, List<Find> finds) {
    return finds.stream().flatMap(other -> judge.excuse(find, other).stream()).findFirst();
  }

  /** What a file system that lost says of its files may be out of date. */
  private boolean isOutOfDate(Defeat excuse) {
    Find loser = excuse.loser();
    return excuse.kind() == Kind.CONTENT
        && judge.looksLikePartition(loser)
        && holders(loser).isEmpty();
  }
}
