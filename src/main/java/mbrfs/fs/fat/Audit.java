package mbrfs.fs.fat;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import mbrfs.codec.Bytes;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/**
 * Looks through a whole volume for damage that writing would spread. Lost clusters and the mark of
 * an unclean shutdown are none: no write touches or depends on them.
 */
final class Audit {
  /** A folder that is still to be read. Its parent is 0 for the root's children, as in "..". */
  private record Pending(int cluster, int parent, String name) {}

  private final Parts parts;
  private final BitSet owned = new BitSet();
  private final Deque<Pending> pending = new ArrayDeque<>();

  private Audit(Parts parts) {
    this.parts = parts;
  }

  static void require(Parts parts) throws IOException {
    long missing = parts.regions().totalBytes() - parts.medium().size();
    if (missing > 0) {
      throw new VolumeException(
          Problem.DAMAGED,
          ("the FAT volume is " + missing + " bytes larger than its partition;")
              + " see whether the partition or the image was cut short");
    }
    Regions regions = parts.regions();
    if (regions.root() + regions.rootBytes() != regions.data()) {
      // Systems round it differently, and so disagree on where every cluster lies.
      throw Damage.of("its root folder ends within a sector");
    }
    if (!parts.table().copiesAgree()) {
      throw Damage.of("the two copies of its FAT differ");
    }
    new Audit(parts).run();
  }

  private void run() throws IOException {
    String root = "the root folder";
    inspect(new Folder(parts, parts.regions().rootCluster(), 0, root), root, 0);
    while (!pending.isEmpty()) {
      Pending next = pending.pop();
      inspect(new Folder(parts, next.cluster, next.parent, next.name), next.name, next.cluster);
    }
  }

  private void inspect(Folder folder, String name, int cluster) throws IOException {
    claim(folder.slots().chain(), name);
    folder.requireWhole();
    Set<Bytes> shortNames = new HashSet<>();
    for (Item item : folder.items()) {
      Entry entry = item.entry();
      if (!shortNames.add(entry.name().bytes())) {
        throw Damage.of(name + " has two entries named " + entry.name().text());
      }
      if (!entry.isFolder()) {
        claim(parts.table().follow(entry).whole(item.name()), item.name());
      } else if (entry.cluster() == 0) {
        throw Damage.of(item.name() + " is a folder without clusters");
      } else {
        pending.push(new Pending(entry.cluster(), cluster, item.name()));
      }
    }
  }

  private void claim(Chain chain, String name) throws VolumeException {
    for (int at = 0; at < chain.count(); at++) {
      if (owned.get(chain.at(at))) {
        throw Damage.of(name + " shares cluster " + chain.at(at) + " with another file");
      }
      owned.set(chain.at(at));
    }
  }
}
