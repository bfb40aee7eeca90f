package mbrfs.fs.fat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mbrfs.codec.Bytes;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;
import org.jspecify.annotations.Nullable;

/** Follows paths, and remembers the folders that it read last. */
final class Folders {
  /** Of their slots. With the names, they take some ten times as much memory. */
  private static final int MAX_BYTES = 3 << 20;

  private static final int MAX_WAYS = 20_000;

  private final Parts parts;

  /** By first cluster, least recently used first. */
  private final Map<Integer, Folder> read = new LinkedHashMap<>(16, 0.75f, true);

  private long bytesRead;

  /** The entry that led to each folder. With a second way in, a walk might never end. */
  private final Map<Integer, Long> ways = new LinkedHashMap<>(16, 0.75f, true);

  Folders(Parts parts) {
    this.parts = parts;
  }

  void forget() {
    read.clear();
    bytesRead = 0;
    ways.clear();
  }

  /** For one that was moved or removed, or has to be read anew. */
  void forget(int cluster) {
    Folder folder = read.remove(cluster);
    bytesRead -= folder == null ? 0 : folder.slots().bytes().length;
    ways.remove(cluster);
  }

  /** The items on a path, as far as they exist. */
  private List<Item> walk(List<String> path) throws IOException {
    List<Item> items = new ArrayList<>();
    Item item = null;
    for (String name : path) {
      item = item == null || item.entry().isFolder() ? open(item).find(name) : null;
      if (item == null) {
        break;
      }
      if (item.entry().isFolder()) {
        requireOneWay(item);
      }
      items.add(item);
    }
    return items;
  }

  /** Null for the root too, which has no entry. */
  @Nullable Item find(List<String> path) throws IOException {
    List<Item> items = walk(path);
    return items.isEmpty() || items.size() < path.size() ? null : items.get(items.size() - 1);
  }

  Item require(List<String> path) throws IOException {
    Item item = find(path);
    if (item == null) {
      throw VolumeException.notFound();
    }
    return item;
  }

  /** A path that exists, in the names that its folders have for it. */
  List<String> spelling(List<String> path) throws IOException {
    List<Item> items = walk(path);
    if (items.size() < path.size()) {
      throw VolumeException.notFound();
    }
    return items.stream().map(Item::name).toList();
  }

  Folder at(List<String> path) throws IOException {
    return open(path.isEmpty() ? null : require(path));
  }

  /** As the disk has it now, all of it. */
  Folder reread(List<String> path) throws IOException {
    Folder folder = at(path);
    folder.slots().requireCurrent(0, folder.slots().count());
    folder.slots().requireNothingAdded(folder.slots().count());
    return folder;
  }

  /** Null stands for the root. */
  private Folder open(@Nullable Item item) throws IOException {
    if (item != null && !item.entry().isFolder()) {
      throw new VolumeException(
          Problem.NOT_FOLDER, item.name() + " is a file, not a folder; check the path");
    }
    int cluster = item == null ? parts.regions().rootCluster() : item.entry().cluster();
    Folder folder = read.get(cluster);
    if (folder == null) {
      folder =
          item == null
              ? new Folder(parts, cluster, 0, "the root folder")
              : item.parent().child(parts, item);
      keep(folder);
    }
    return folder;
  }

  /** Makes this the copy that later look-ups get. */
  void keep(Folder folder) {
    Folder replaced = read.put(folder.slots().chain().first(), folder);
    bytesRead += replaced == null ? folder.slots().bytes().length : 0;
    for (Iterator<Folder> oldest = read.values().iterator();
        bytesRead > MAX_BYTES && read.size() > 1; ) {
      bytesRead -= oldest.next().slots().bytes().length;
      oldest.remove();
    }
  }

  private void requireOneWay(Item folder) throws IOException {
    int cluster = folder.entry().cluster();
    Long earlier = ways.get(cluster);
    boolean twice = earlier != null && earlier != folder.offset() && leadsTo(earlier, cluster);
    if (twice || cluster == 0 || cluster == parts.regions().rootCluster()) {
      throw Damage.of(folder.name() + " leads to a folder that has another name already");
    }
    if (earlier != null && earlier != folder.offset()) {
      throw new Outdated();
    }
    ways.put(cluster, folder.offset());
    if (ways.size() > MAX_WAYS) {
      ways.remove(ways.keySet().iterator().next());
    }
  }

  private boolean leadsTo(long offset, int cluster) throws IOException {
    byte[] raw = parts.medium().read(offset, Entry.BYTES);
    Entry entry = new Entry(Bytes.of(raw), parts.isWide());
    return raw[0] != 0 && raw[0] != Slots.DELETED && entry.cluster() == cluster;
  }
}
