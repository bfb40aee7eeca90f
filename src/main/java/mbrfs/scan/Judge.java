package mbrfs.scan;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import mbrfs.codec.Geometry;
import mbrfs.disk.Disk;
import mbrfs.fs.FileSystem.Family;
import mbrfs.scan.Defeat.Kind;
import mbrfs.scan.Find.Health;
import mbrfs.scan.Ledger.Use;

/** Tells which of two finds that overlap was more likely in use last, and how sure that is. */
final class Judge {
  private record Pair(long outer, long inner) {}

  private static final int TRACK = Geometry.STANDARD.sectorsPerTrack();

  private final Set<Long> tabled;
  private final long mib;
  private final Map<Pair, Use> uses = new HashMap<>();

  /** The starts of those that have another's header in their tables. */
  private final Set<Long> overwritten = new HashSet<>();

  /**
   * @param tabled the starts of the partitions that are still in the table
   */
  Judge(Disk disk, List<Find> finds, Set<Long> tabled) throws IOException {
    this.tabled = tabled;
    int size = disk.sectorSize();
    this.mib = (1L << 20) / size;
    for (Find outer : finds) {
      Ledger ledger = Ledger.of(outer, disk);
      for (Find inner : finds) {
        if (inner.start() > outer.start() && outer.extent().contains(inner.seenAt() / size)) {
          note(outer, inner, ask(ledger, outer, inner, size));
        }
      }
    }
  }

  private Use ask(Ledger ledger, Find outer, Find inner, int sectorSize) throws IOException {
    long offset = inner.seenAt() - outer.start() * sectorSize;
    long length = inner.extent().end() * sectorSize - inner.seenAt();
    Use use = ledger.at(offset, length);
    // A file in ext has holes and pieces, so that free space behind its start says nothing.
    if (use == Use.FILE
        && outer.ext().isEmpty()
        && looksLikePartition(inner)
        && (!outer.extent().contains(inner.extent())
            || ledger.at(offset + length - 1, 1) == Use.FREE)) {
      return Use.SHORT_FILE;
    }
    return use == Use.SHORT_FILE && !looksLikePartition(inner) ? Use.UNKNOWN : use;
  }

  private void note(Find outer, Find inner, Use use) {
    if (use != Use.UNKNOWN) {
      uses.put(new Pair(outer.start(), inner.start()), use);
    }
    if (use == Use.TABLES && inner.isWhole()) {
      overwritten.add(outer.start());
    }
  }

  private Use use(Find outer, Find inner) {
    return uses.getOrDefault(new Pair(outer.start(), inner.start()), Use.UNKNOWN);
  }

  private Health health(Find find) {
    return overwritten.contains(find.start()) ? Health.DEAD : find.health();
  }

  /** Why a find is no partition, whatever becomes of the other one. */
  Optional<Defeat> excuse(Find find, Find other) {
    if (tabled.contains(find.start()) || find.knowsStart()) {
      return Optional.empty();
    }
    if (hasAsFile(other, find)) {
      return Optional.of(new Defeat(other, find, "has a file there", Kind.CONTENT));
    }
    String uuid = find.volume().content().uuid();
    boolean moved = find.byBackup() && !find.isWhole() && !other.byBackup() && !uuid.isEmpty();
    return moved && uuid.equals(other.volume().content().uuid())
        ? Optional.of(new Defeat(other, find, "is the same file system, moved", Kind.SURE))
        : Optional.empty();
  }

  private boolean hasAsFile(Find outer, Find inner) {
    if (use(outer, inner) != Use.FILE || mayReplace(inner, outer)) {
      return false;
    }
    boolean fits = outer.extent().contains(inner.extent());
    boolean isWhole = health(outer) == Health.WHOLE;
    return isNewer(inner, outer) ? fits && isWhole : fits || isWhole;
  }

  /** An old file system still shows the files that a new one has been written over. */
  private boolean mayReplace(Find inner, Find outer) {
    boolean seemsOld =
        health(outer) != Health.WHOLE
            || isNewer(inner, outer)
            || hasNewerAlignment(inner, outer)
            || (outer.byBackup() && outer.start() == 0);
    return seemsOld && looksLikePartition(inner) && !tabled.contains(outer.start());
  }

  boolean looksLikePartition(Find find) {
    return find.looksLikePartition(mib);
  }

  /** Tools went from tracks to MiB, and a file on the one grid hardly ever lies on the other. */
  private boolean hasNewerAlignment(Find find, Find other) {
    return find.start() % mib == 0 && other.start() % mib != 0 && other.start() % TRACK == 0;
  }

  private static boolean isNewer(Find find, Find other) {
    return find.ext().isPresent()
        && other.ext().isPresent()
        && find.ext().get().isNewerThan(other.ext().get());
  }

  Defeat contest(Find one, Find another) {
    Find first = one.start() < another.start() ? one : another;
    Find second = one.start() < another.start() ? another : one;
    if (isContent(first, second)) {
      return new Defeat(first, second, "encloses it", Kind.CONTENT);
    }
    if (tabled.contains(first.start()) != tabled.contains(second.start())) {
      return decide(tabled.contains(first.start()), first, second, "is in the table", Kind.SURE);
    }
    if (use(first, second) == Use.TABLES && second.isWhole()) {
      return new Defeat(second, first, "was written over its tables", Kind.SURE);
    }
    if (use(first, second) == Use.SHORT_FILE) {
      return new Defeat(second, first, "lies over a file that seems too short for it", Kind.GUESS);
    }
    Kind kind = use(first, second) == Use.FILE ? Kind.GUESS : Kind.SURE;
    if (isNewer(first, second) != isNewer(second, first)) {
      String reason = "was made after this was last used";
      return decide(isNewer(first, second), first, second, reason, kind);
    }
    if (health(first).compareTo(health(second)) < 0) {
      return new Defeat(first, second, lessDamage(first), Kind.SURE);
    }
    return health(first) == Health.DEAD && health(second) != Health.DEAD
        ? new Defeat(second, first, lessDamage(second), kind)
        : byHints(first, second);
  }

  /** The best guess where the outer one cannot be asked whether it has a file there. */
  private boolean isContent(Find outer, Find inner) {
    if (!outer.extent().contains(inner.extent())
        || inner.knowsStart()
        || tabled.contains(inner.start())
        || use(outer, inner) != Use.UNKNOWN) {
      return false;
    }
    if (tabled.contains(outer.start())) {
      return true;
    }
    // Volumes in LVM or a RAID start on whole MiB as partitions do.
    boolean isRival =
        outer.volume().content().family() == Family.CONTAINER
            ? mayReplace(inner, outer)
            : looksLikePartition(inner);
    return !isRival && health(outer) != Health.DEAD;
  }

  /** Formatting clears so little that the older of two may look as sound as the newer. */
  private Defeat byHints(Find first, Find second) {
    boolean encloses = first.extent().contains(second.extent());
    if (encloses && !looksLikePartition(second)) {
      boolean isWeaker = second.byBackup() && !first.byBackup();
      return new Defeat(first, second, "encloses it", isWeaker ? Kind.SURE : Kind.GUESS);
    }
    if (health(first) != health(second)) {
      return new Defeat(second, first, lessDamage(second), Kind.GUESS);
    }
    if (first.byBackup() != second.byBackup()) {
      return decide(second.byBackup(), first, second, "still has its header", Kind.GUESS);
    }
    if (hasNewerAlignment(second, first)) {
      return new Defeat(second, first, "is aligned as newer tools do it", Kind.GUESS);
    }
    if (first.knowsStart() != second.knowsStart() && !encloses) {
      return decide(first.knowsStart(), first, second, "gives its own start", Kind.GUESS);
    }
    return new Defeat(first, second, encloses ? "encloses it" : "only comes first", Kind.GUESS);
  }

  private String lessDamage(Find winner) {
    return health(winner) == Health.WHOLE ? "shows no damage" : "shows less damage";
  }

  private static Defeat decide(boolean firstWins, Find first, Find second, String why, Kind kind) {
    return new Defeat(firstWins ? first : second, firstWins ? second : first, why, kind);
  }
}
