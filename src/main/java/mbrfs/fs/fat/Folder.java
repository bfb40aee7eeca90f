package mbrfs.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import mbrfs.codec.Names;
import mbrfs.codec.Printable;
import mbrfs.fs.VolumeException;
import org.jspecify.annotations.Nullable;

/** The names in a folder. */
final class Folder {
  private final Slots slots;
  private final Map<String, Item> exact = new LinkedHashMap<>();

  /** By long and by short name, in any case. */
  private final Map<String, Item> folded = new HashMap<>();

  /** Pieces of a long name that has lost its entry count as free. */
  private final BitSet taken = new BitSet();

  /** Linux lets in names that differ only in the case of letters beyond ASCII. */
  private boolean hasTwins;

  /** The first clusters of folders in it that two entries lead to. */
  private final Set<Integer> namedTwice = new HashSet<>();

  private @Nullable String fault;

  /** {@code parent} is the first cluster of the folder that leads to it, or 0 for the root. */
  Folder(Parts parts, int cluster, int parent, String owner) throws IOException {
    this.slots = new Slots(parts, cluster, owner);
    boolean isRoot = cluster == parts.regions().rootCluster();
    Set<Integer> children = new HashSet<>();
    boolean ended = false;
    for (int slot = 0; slot < slots.count(); slot++) {
      ended |= firstByte(slot) == 0;
      if (firstByte(slot) == 0 || firstByte(slot) == Slots.DELETED) {
        continue;
      }
      if (ended) {
        // Firmware and DOS stop at a slot that begins with 0, and Linux reads on.
        fault = owner + " has entries behind its end mark";
      } else if (!isRoot && isDots(slot)) {
        taken.set(slot);
      } else if (!LongName.isPiece(slots.bytes(), slot)) {
        parse(slot, owner, children);
      }
    }
    if (!isRoot && !hasDots(parts.regions(), cluster, parent)) {
      fault = owner + " has a wrong entry for . or ..";
    }
    if (slots.fault() != null) {
      fault = owner + " " + slots.fault();
    }
  }

  /** Reads a folder that is in this one. */
  Folder child(Parts parts, Item item) throws IOException {
    int cluster = item.entry().cluster();
    Folder child = new Folder(parts, cluster, slots.chain().first(), item.name());
    if (namedTwice.contains(cluster)) {
      child.fault = item.name() + " leads to a folder that has another name too";
    }
    return child;
  }

  /** Some writers give FAT32's root by its cluster. */
  private boolean hasDots(Regions regions, int cluster, int parent) {
    return isDots(0)
        && isDots(1)
        && slots.entryAt(0).cluster() == cluster
        && regions.asParent(slots.entryAt(1).cluster()) == regions.asParent(parent);
  }

  private boolean isDots(int slot) {
    ShortName dots = slot == 0 ? ShortName.SELF : ShortName.PARENT;
    return slot < 2 && slots.entryAt(slot).name().bytes().equals(dots.bytes());
  }

  private byte firstByte(int slot) {
    return slots.bytes()[slot * Entry.BYTES];
  }

  private void parse(int slot, String owner, Set<Integer> children) {
    Entry entry = slots.entryAt(slot);
    ShortName alias = entry.name();
    int pieces = LongName.piecesBefore(slots.bytes(), slot, alias);
    taken.set(slot - pieces, slot + 1);
    if (entry.isLabel()) {
      return;
    }
    if (entry.isFolder() && !children.add(entry.cluster())) {
      namedTwice.add(entry.cluster());
    }
    String name = LongName.decode(slots.bytes(), slot, pieces);
    name = pieces > 0 && LongName.isUnicode(name) ? name : alias.text();
    if (!Names.isOneStep(name) || name.chars().anyMatch(c -> c < ' ')) {
      fault = owner + " has the impossible name " + Printable.quoted(name);
    } else if (exact.containsKey(name)) {
      fault = owner + " has two entries named " + Printable.quoted(name);
    } else {
      index(new Item(this, name, slot, pieces));
    }
  }

  private Item index(Item item) {
    exact.put(item.name(), item);
    for (String key : keys(item)) {
      Item earlier = folded.putIfAbsent(key, item);
      hasTwins |= earlier != null && earlier.slot() != item.slot();
    }
    taken.set(item.slot() - item.pieces(), item.slot() + 1);
    return item;
  }

  private void unindex(Item item) {
    exact.remove(item.name());
    keys(item).forEach(folded::remove);
    if (hasTwins) {
      List.copyOf(exact.values()).forEach(this::index);
    }
  }

  private static List<String> keys(Item item) {
    return List.of(LongName.fold(item.name()), LongName.fold(item.entry().name().text()));
  }

  Slots slots() {
    return slots;
  }

  Collection<Item> items() {
    return exact.values();
  }

  /** Throws where names may be missing, or be another folder's. */
  void requireWhole() throws VolumeException {
    if (fault != null) {
      throw Damage.of(fault);
    }
  }

  /** Checks its answer against the disk, so that another program's change is not overlooked. */
  @Nullable Item find(String name) throws IOException {
    Item item = exact.get(name);
    item = item != null ? item : folded.get(LongName.fold(name));
    if (item != null) {
      slots.requireCurrent(item.slot() - item.pieces(), item.pieces() + 1);
    } else {
      slots.requireNothingAdded(taken.length());
      requireWhole();
    }
    return item;
  }

  /** The name must be new here. */
  Item add(String name, Entry unnamed) throws IOException {
    return place(name, slotsFor(name, unnamed));
  }

  private byte[] slotsFor(String name, Entry unnamed) throws VolumeException {
    LongName.requireValid(name);
    return LongName.encode(name, unnamed.withName(ShortName.of(name, folded::containsKey)));
  }

  private Item place(String name, byte[] encoded) throws IOException {
    int count = encoded.length / Entry.BYTES;
    int first = taken.nextClearBit(0);
    for (int next = taken.nextSetBit(first);
        next >= 0 && next < first + count;
        next = taken.nextSetBit(first)) {
      first = taken.nextClearBit(next);
    }
    slots.growTo(first + count);
    slots.write(first, encoded);
    return index(new Item(this, name, first + count - 1, count - 1));
  }

  void remove(Item item) throws IOException {
    unindex(item);
    erase(item.slot() - item.pieces(), item.pieces() + 1);
  }

  private void erase(int first, int count) throws IOException {
    slots.erase(first, count);
    taken.clear(first, first + count);
  }

  /** In its own slots where the name fits, and else under both names for a moment. */
  Item rename(Item item, String name) throws IOException {
    unindex(item);
    try {
      return respell(item, name, slotsFor(name, item.entry()));
    } catch (VolumeException refused) {
      index(item);
      throw refused;
    }
  }

  private Item respell(Item item, String name, byte[] encoded) throws IOException {
    int pieces = encoded.length / Entry.BYTES - 1;
    int first = item.slot() - item.pieces();
    if (item.slot() - pieces <= taken.previousSetBit(first - 1)) {
      Item renamed = place(name, encoded);
      erase(first, item.pieces() + 1);
      return renamed;
    }
    int spare = Math.max(0, item.pieces() - pieces);
    ByteBuffer both = ByteBuffer.allocate(spare * Entry.BYTES + encoded.length);
    slots.write(
        item.slot() - pieces - spare, both.put(slots.erased(first, spare)).put(encoded).array());
    taken.clear(first, first + spare);
    return index(new Item(this, name, item.slot(), pieces));
  }
}
