package mbrfs.scan;

import static mbrfs.check.VolumeStart.peek;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import mbrfs.codec.Bytes;
import mbrfs.codec.Geometry;
import mbrfs.disk.Disk;

/** Decides where the partitions end that no table sector gives a size. */
final class Sizes {
  private static final int TRACK = Geometry.STANDARD.sectorsPerTrack();

  private static final int OVERLAY_ALIGNMENT = 64 << 10;
  private static final String OVERLAY_LABEL = "rootfs_data";

  /** A jffs2 node's magic and type in both byte orders, and the mark of one yet to be made. */
  private static final Set<Long> JFFS2 =
      Set.of(
          0x20031985L,
          0xe0011985L,
          0xe0021985L,
          0x03208519L,
          0x01e08519L,
          0x02e08519L,
          0xdec0addeL);

  private final Disk disk;
  private final Report report;
  private final long mib;
  private final long usableEnd;
  private final List<Long> stops;

  /** Those that are still to be settled, in the order of the disk. */
  private final List<Candidate> rest = new ArrayList<>();

  /**
   * @param usableEnd the sector before which an inferred size must end
   * @param stops other sectors before which it must
   */
  Sizes(Disk disk, long usableEnd, List<Long> stops, Report report) {
    this.disk = disk;
    this.report = report;
    this.mib = (1L << 20) / disk.sectorSize();
    this.usableEnd = usableEnd;
    this.stops = new ArrayList<>(stops);
  }

  /**
   * Fewer may come back, where one takes in those behind it.
   *
   * @param isByRemnant whether one has its size from what may be left of an earlier table
   */
  List<Candidate> settle(List<Candidate> all, Predicate<Candidate> isByRemnant) throws IOException {
    all.stream().filter(other -> !other.isOnlyFound()).forEach(other -> stops.add(other.start()));
    rest.addAll(all);
    List<Candidate> settled = new ArrayList<>();
    while (!rest.isEmpty()) {
      settled.add(settle(rest.remove(0)));
    }
    for (int i = 0; i < settled.size(); i++) {
      if (settled.get(i).statesNoSize()) {
        doubt(settled.get(i), settled.subList(i + 1, settled.size()), isByRemnant);
      }
    }
    return settled;
  }

  /** Nothing in a volume without a size can show that the remnant which ends it is too old. */
  private void doubt(Candidate volume, List<Candidate> behind, Predicate<Candidate> isByRemnant)
      throws IOException {
    boolean hasEntry = isByRemnant.test(volume);
    boolean endsAtRemnant = volume.isLost() && behind.stream().limit(1).anyMatch(isByRemnant);
    // A remnant that has this start and a sound file system's too is believed that far.
    long reach =
        behind.stream()
            .filter(other -> !isByRemnant.test(other) || (hasEntry && other.isSound()))
            .map(Candidate::start)
            .reduce(usableEnd, Math::min);
    if ((hasEntry || endsAtRemnant) && reach > volume.extent().end() + 2 * mib) {
      Find find = volume.find().orElseThrow();
      Candidate longer = upTo(Candidate.of(find), reach, unit(find));
      String condition = "if it is newer than the table sector that ends it";
      report.warn(
          ("the end of the partition at sector " + volume.start() + " is a guess: " + condition)
              + (", its size is up to " + longer.extent().sectors()));
      report.offer(longer, condition);
    }
  }

  private Candidate settle(Candidate candidate) throws IOException {
    if (!candidate.isOnlyFound()) {
      return withinImage(candidate);
    }
    Find find = candidate.find().orElseThrow();
    if (!find.volume().sized()) {
      return inferred(candidate, unit(find));
    }
    if (find.mayHaveOverlay()) {
      return withOverlay(candidate);
    }
    // Formatting leaves out a last track that is not whole, but the partition had it.
    long end = candidate.extent().end();
    long missing = Math.floorMod(-end, mib);
    boolean isBareFat = find.name().startsWith("fat") && candidate.start() % mib == 0;
    return isBareFat && missing > 0 && missing < TRACK && end + missing <= next(candidate, 0)
        ? candidate.endingAt(end + missing, "rounded up to a whole MiB")
        : withinImage(candidate);
  }

  /** The sectors of which its size must be a multiple. */
  private long unit(Find find) throws IOException {
    int size = disk.sectorSize();
    return find.name().equals("LUKS")
        ? Math.max(1, Luks.sectorSize(disk, find.start() * size) / size)
        : 1;
  }

  private Candidate withinImage(Candidate candidate) throws IOException {
    long end = candidate.extent().end();
    if (!candidate.isLost() || end <= disk.sectors()) {
      return candidate;
    }
    report.warn(
        ("the image ends within the partition at sector " + candidate.start())
            + ("; get a whole copy, or write " + end * disk.sectorSize())
            + " to image-size and scan again");
    long needed = candidate.extent().sectors();
    return candidate.endingAt(disk.sectors(), "cut short: it had " + needed + " sectors");
  }

  /** The first sector behind its start that a table gives to something else. */
  private long limit(Candidate candidate) {
    return stops.stream().filter(stop -> stop > candidate.start()).reduce(usableEnd, Math::min);
  }

  /** Where the space behind it ends, if that many of those that follow do not count. */
  private long next(Candidate candidate, int skipped) {
    long limit = limit(candidate);
    return skipped < rest.size() ? Math.min(limit, rest.get(skipped).start()) : limit;
  }

  /** The find that follows it, unless something that a table vouches for comes first. */
  private Optional<Find> follower(Candidate candidate) {
    return rest.stream()
        .findFirst()
        .filter(other -> other.isOnlyFound() && other.start() < limit(candidate))
        .flatMap(Candidate::find);
  }

  /** Formatting clears little, so what follows may be a remnant in space not yet written to. */
  private Candidate inferred(Candidate candidate, long unit) {
    String doubt = "the end of the partition at sector " + candidate.start() + " is a guess: ";
    Candidate shortest = upTo(candidate, next(candidate, 0), unit);
    String why = "";
    while (follower(candidate).filter(find -> !find.isWhole()).isPresent()) {
      String owner = "the partition at sector " + candidate.start();
      report.leaveOut(rest.remove(0), "it is damaged, and is taken for a remnant in " + owner);
      why = "a damaged file system in it is taken for a remnant";
    }
    if (!why.isEmpty()) {
      report.warn(doubt + why + "; if that is a partition, use the commented lines");
      report.offer(shortest, "if what follows it is no remnant");
    }
    Optional<Find> follower = follower(candidate);
    if (follower.isPresent()) {
      Candidate longer = upTo(candidate, next(candidate, 1), unit);
      String condition = "if " + follower.get().mention() + " is a remnant within it";
      long most = upTo(candidate, limit(candidate), unit).extent().sectors();
      why =
          (condition + ", its size is " + longer.extent().sectors())
              + (most > longer.extent().sectors() ? ", or up to " + most : "");
      report.warn(doubt + why);
      report.offer(longer, condition);
    }
    Candidate chosen = upTo(candidate, next(candidate, 0), unit);
    return why.isEmpty()
        ? chosen
        : chosen.endingAt(chosen.extent().end(), "its end is a guess: " + why);
  }

  private Candidate upTo(Candidate candidate, long next, long unit) {
    long end = next - Math.floorMod(next - candidate.start(), unit);
    String why =
        ("it states no size, so that is inferred: all the space up to sector " + next)
            + (end < next ? ", in its own sectors of " + unit * disk.sectorSize() + " bytes" : "");
    return candidate.endingAt(Math.max(candidate.extent().end(), end), why);
  }

  private Candidate withOverlay(Candidate root) throws IOException {
    long alignment = OVERLAY_ALIGNMENT / disk.sectorSize();
    long at = root.extent().end() + Math.floorMod(-root.extent().sectors(), alignment);
    Optional<Find> overlay =
        follower(root)
            .filter(find -> find.start() == at)
            .filter(find -> find.name().equals("f2fs") || find.volume().content().isExt());
    if (overlay.isPresent()) {
      return joined(root, overlay.get());
    }
    Bytes head = peek(disk, at * disk.sectorSize());
    return at < next(root, 0) && JFFS2.contains(head.u32(0))
        ? inferred(root.endingAt(at + 1, "with a jffs2 overlay at sector " + at), 1)
        : withinImage(root);
  }

  private Candidate joined(Candidate root, Find overlay) throws IOException {
    String where = "at sector " + overlay.start() + " (" + overlay.description() + ")";
    Candidate both = root.endingAt(overlay.extent().end(), "with its overlay " + where);
    boolean isNamed = overlay.volume().content().label().equals(OVERLAY_LABEL);
    String condition = overlay.mention() + " is the overlay of the file system before it";
    if (!isNamed && overlay.start() % mib == 0) {
      report.warn("if " + condition + ", as in OpenWrt, the two are one partition");
      report.offer(both, "if " + condition);
      return root;
    }
    Candidate taken = rest.remove(0);
    if (!isNamed) {
      report.warn("it is a guess that " + condition + ", as in OpenWrt");
      report.offer(root, "if it has no overlay");
      report.leaveOut(taken, "it is taken for an overlay");
    }
    return withinImage(both);
  }
}
