package mbrfs.fs.ext;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import mbrfs.fs.VolumeException;
import org.jspecify.annotations.Nullable;

/** Lists folders and looks names up, by indexes that it keeps for the folders last used. */
final class Folders {
  private static final int LARGE = 4096;

  /** What an index costs besides its keys, in keys. */
  private static final int OVERHEAD = 128;

  // Kept apart, so that a walk through many small folders does not push out a costly index.
  private final Cache<Long, NameIndex> small =
      new Cache<>(1 << 18, index -> index.size() + OVERHEAD);
  private final Cache<Long, NameIndex> large = new Cache<>(2L * Folder.MOST_NAMES, NameIndex::size);

  private long epoch;

  void refresh() {
    epoch++;
  }

  void list(Folder folder, Consumer<String> names) throws IOException {
    NameIndex index = current(folder);
    Set<String> given = new HashSet<>();
    List<String> repeated = new ArrayList<>();
    VolumeException fault =
        folder.scan(
            (entry, block) -> {
              // A name given twice would send a walk twice through all that lies below it.
              if (!index.mayRepeat(entry.name()) || given.add(entry.name())) {
                names.accept(entry.name());
              } else if (repeated.isEmpty()) {
                repeated.add(entry.name());
              }
            });
    if (fault != null) {
      throw fault;
    }
    if (!repeated.isEmpty()) {
      throw NameIndex.repeated(folder, repeated.get(0));
    }
  }

  /**
   * Null only where the whole folder could be read and lacks the name.
   *
   * @param mayUseOld whether an index from before the last refresh may tell of aliases
   */
  NameIndex.@Nullable Hit find(Folder folder, String name, boolean mayUseOld) throws IOException {
    NameIndex.Hit hit = mayUseOld ? findByOldIndex(folder, name) : null;
    if (hit != null) {
      return hit;
    }
    NameIndex index = current(folder);
    hit = index.find(folder, name);
    if (hit == null && index.fault != null) {
      throw index.fault;
    }
    return hit;
  }

  private NameIndex.@Nullable Hit findByOldIndex(Folder folder, String name) throws IOException {
    NameIndex index = kept(folder.inode().number);
    try {
      return index == null || index.epoch == epoch ? null : index.find(folder, name);
    } catch (VolumeException e) {
      // The name may have moved to a good block.
      return null;
    }
  }

  private NameIndex current(Folder folder) throws IOException {
    long number = folder.inode().number;
    NameIndex index = kept(number);
    if (index == null || index.epoch != epoch) {
      small.remove(number);
      large.remove(number);
      index = new NameIndex(folder, epoch);
      (index.size() < LARGE ? small : large).put(number, index);
    }
    return index;
  }

  private @Nullable NameIndex kept(long number) {
    NameIndex index = small.get(number);
    return index != null ? index : large.get(number);
  }
}
