package mbrfs.fs.ext;

import java.io.IOException;
import java.util.Arrays;
import java.util.stream.LongStream;
import mbrfs.codec.Printable;
import mbrfs.fs.VolumeException;
import org.jspecify.annotations.Nullable;

/**
 * Which block of a folder holds a name, in eight bytes for each. It is only a hint, so it can
 * outlast a refresh: the answer is always read from the block.
 */
final class NameIndex {
  /** A name's inode, and whether an earlier name in the folder has the same. */
  record Hit(long inode, boolean isAlias) {}

  /** A key is the name's hash, then the index of its block, then the mark of an alias. */
  private static final int HASH_SHIFT = 18;

  private static final long BELOW_HASH = (1L << HASH_SHIFT) - 1;
  private static final long ALIAS = 1;
  private static final int PLACE_BITS = 20;

  /** The count of refreshes when it was built. */
  final long epoch;

  /** Why names may be missing. */
  final @Nullable VolumeException fault;

  /** Differs from run to run, so that no volume can be made of names that collide. */
  private final long seed = System.nanoTime();

  private final long[] keys;

  NameIndex(Folder folder, long epoch) throws IOException {
    this.epoch = epoch;
    LongStream.Builder names = LongStream.builder();
    LongStream.Builder inodes = LongStream.builder();
    fault =
        folder.scan(
            (entry, block) -> {
              names.add(hash(entry.name()) | (long) block << 1);
              inodes.add(entry.inode());
            });
    keys = names.build().toArray();
    markAliases(inodes.build().toArray());
    Arrays.sort(keys);
  }

  int size() {
    return keys.length;
  }

  /** False where the name is certain to be there once at most. */
  boolean mayRepeat(String name) {
    long hash = hash(name);
    return hasHash(first(hash) + 1, hash);
  }

  @Nullable Hit find(Folder folder, String name) throws IOException {
    int length = folder.length();
    long hash = hash(name);
    Hit hit = null;
    int previous = -1;
    for (int at = first(hash); hasHash(at, hash); at++) {
      int block = (int) (keys[at] & BELOW_HASH) >> 1;
      if (block == previous || block >= length) {
        continue;
      }
      previous = block;
      for (FolderBlock.Entry entry : folder.block(block).entries) {
        if (entry.name().equals(name)) {
          if (hit != null) {
            throw repeated(folder, name);
          }
          hit = new Hit(entry.inode(), (keys[at] & ALIAS) != 0);
        }
      }
    }
    return hit;
  }

  static VolumeException repeated(Folder folder, String name) {
    return folder.inode().damage("holds the name " + Printable.quoted(name) + " twice");
  }

  private void markAliases(long[] inodes) {
    for (int place = 0; place < inodes.length; place++) {
      inodes[place] = inodes[place] << PLACE_BITS | place;
    }
    Arrays.sort(inodes);
    for (int at = 1; at < inodes.length; at++) {
      if (inodes[at] >> PLACE_BITS == inodes[at - 1] >> PLACE_BITS) {
        keys[(int) (inodes[at] % (1 << PLACE_BITS))] |= ALIAS;
      }
    }
  }

  private int first(long hash) {
    int at = Arrays.binarySearch(keys, hash);
    while (at > 0 && keys[at - 1] == hash) {
      at--;
    }
    return at < 0 ? -at - 1 : at;
  }

  private boolean hasHash(int at, long hash) {
    return at < keys.length && (keys[at] & ~BELOW_HASH) == hash;
  }

  private long hash(String name) {
    long hash = seed;
    for (int at = 0; at < name.length(); at++) {
      hash = (hash ^ hash >>> 29 ^ name.charAt(at)) * 0x9e37_79b9_7f4a_7c15L;
    }
    return hash & ~BELOW_HASH;
  }
}
