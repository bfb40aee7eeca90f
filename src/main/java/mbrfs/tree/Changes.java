package mbrfs.tree;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import mbrfs.disk.OverlayImage;
import mbrfs.table.PartitionTable;
import mbrfs.table.WriteOrder;
import org.jspecify.annotations.Nullable;

/** The file {@code changes} of an overlay. */
final class Changes implements FinalTarget {
  private record Listed(long version, Instant imageTime, List<String> lines) {}

  private final LiveImage image;
  private final OverlayImage overlay;
  private volatile @Nullable Listed listed;

  Changes(LiveImage image, OverlayImage overlay) {
    this.image = image;
    this.overlay = overlay;
  }

  Node file() {
    return EditableFile.order(
        image, () -> lines().stream().map(line -> line + "\n").collect(Collectors.joining()), this);
  }

  List<String> lines() throws IOException {
    return image.shared(
        disk -> {
          long version = overlay.version();
          Instant time = overlay.base().modified();
          Listed last = listed;
          if (last == null || last.version != version || !last.imageTime.equals(time)) {
            last = new Listed(version, time, Differences.of(overlay));
            listed = last;
          }
          return last.lines;
        });
  }

  @Override
  public void check(String text) throws IOException {
    if (isCommit(text)) {
      overlay.requireCommittable();
    }
  }

  @Override
  public void apply(String text) throws IOException {
    boolean commit = isCommit(text);
    image.exclusive(
        disk -> {
          if (commit) {
            overlay.commit(tableSectors());
          } else {
            image.wrote(0, Long.MAX_VALUE, null);
            overlay.discard();
          }
          return image.table();
        });
  }

  private static boolean isCommit(String text) throws Refusal {
    return switch (Values.word(text)) {
      case "commit" -> true;
      case "discard" -> false;
      default -> throw Values.invalid(text, "an order; write commit or discard");
    };
  }

  /** The offsets of those of the old table and of the new, in the order in which to write them. */
  private List<Long> tableSectors() throws IOException {
    PartitionTable before = PartitionTable.read(overlay.base());
    PartitionTable after = image.table();
    return Stream.concat(before.ownSectors().stream(), after.ownSectors().stream())
        .flatMap(own -> LongStream.range(own.start(), own.end()).boxed())
        .map(lba -> lba * after.sectorSize())
        .distinct()
        .sorted(WriteOrder.between(before, after))
        .toList();
  }
}
