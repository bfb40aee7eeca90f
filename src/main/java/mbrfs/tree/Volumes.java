package mbrfs.tree;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import mbrfs.fs.FileSystem;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeFile;
import mbrfs.table.Extent;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import org.jspecify.annotations.Nullable;

/**
 * The ranges of the image that may hold files, by the name of their folder. They share one lock.
 */
final class Volumes {
  interface Use<T> {
    T run() throws IOException;
  }

  static final String WHOLE_DISK = "disk";

  /** Bounds the memory, however many partitions there are. */
  private static final int MAX_AWAKE = 4;

  private final LiveImage image;
  private final Deque<LiveVolume> awake = new ArrayDeque<>();
  private Map<String, LiveVolume> named = Map.of();
  private @Nullable PartitionTable table;
  private long made;

  /** Counts the times that the lock was taken. */
  private long turn;

  Volumes(LiveImage image) {
    this.image = image;
  }

  /** Runs work on volumes, which no edit of the table and no unmount can cut in half. */
  <T> T locked(Use<T> use) throws IOException {
    if (Thread.holdsLock(this)) {
      return use.run();
    }
    return image.shared(
        disk -> {
          synchronized (this) {
            turn++;
            follow(image.recentTable());
            return use.run();
          }
        });
  }

  /** Touches no disk, so it works whatever has become of the image. */
  synchronized void close(VolumeFile file) {
    file.close();
  }

  /** Two names of the same sectors, as on a hybrid disk, have one volume. Needs the lock. */
  Map<String, LiveVolume> named() {
    return named;
  }

  /** Needs the lock. */
  Volume use(LiveVolume live) throws IOException {
    if (awake.peekFirst() != live) {
      if (!image.volumes().contains(live)) {
        throw LiveVolume.gone();
      }
      awake.remove(live);
      awake.addFirst(live);
      if (awake.size() > MAX_AWAKE) {
        awake.removeLast().rest();
      }
    }
    return live.volume();
  }

  private void follow(PartitionTable now) {
    if (now == table) {
      return;
    }
    Map<String, Extent> extents = new LinkedHashMap<>();
    for (Partition partition : now.partitions()) {
      if (!partition.entry().holdsOthers()) {
        extents.put(partition.name(), partition.extent());
      }
    }
    now.gptVolumes().forEach(volume -> extents.put(volume.name(), volume.extent()));
    Map<String, LiveVolume> found = new LinkedHashMap<>();
    if (extents.isEmpty() && now.partitions().isEmpty()) {
      found.put(WHOLE_DISK, at(0, now.diskBytes()));
    }
    extents.forEach(
        (name, extent) ->
            found.put(name, at(extent.start() * now.sectorSize(), now.bytesPresent(extent))));
    image.volumes().retainAll(found.values());
    awake.retainAll(found.values());
    named = found;
    table = now;
  }

  private LiveVolume at(long start, long length) {
    for (LiveVolume volume : image.volumes()) {
      if (volume.start() == start && volume.length() == length) {
        return volume;
      }
    }
    LiveVolume volume = new LiveVolume(image, start, length, ++made, () -> turn);
    image.volumes().add(volume);
    return volume;
  }

  /**
   * What else has some of a volume's sectors, and would be damaged by writing it. Needs the lock.
   */
  Optional<String> rivalOf(String name, LiveVolume volume) throws IOException {
    for (Map.Entry<String, LiveVolume> other : named.entrySet()) {
      boolean shares = other.getValue().overlaps(volume.start(), volume.length());
      if (other.getValue() != volume && shares && !isIso(other.getValue())) {
        return Optional.of(other.getKey());
      }
    }
    for (Extent own :
        name.equals(WHOLE_DISK) ? List.<Extent>of() : image.recentTable().ownSectors()) {
      long sector = image.storage().sectorSize();
      if (volume.overlaps(own.start() * sector, own.sectors() * sector)) {
        return Optional.of("the partition table");
      }
    }
    return Optional.empty();
  }

  /** A hybrid ISO has its EFI partition inside itself on purpose. */
  private boolean isIso(LiveVolume outer) throws IOException {
    return outer.content().filter(LiveVolume::hasFiles).isEmpty()
        && FileSystem.at(image.storage(), 0, image.storage().size())
            .filter(content -> content.family() == FileSystem.Family.ISO)
            .isPresent();
  }
}
