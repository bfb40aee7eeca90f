package mbrfs.fs.ext;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import mbrfs.fs.FileInfo.Kind;
import mbrfs.fs.VolumeException;
import org.jspecify.annotations.Nullable;

/**
 * Turns paths into inodes. It lets only one path lead to a folder, so that every walk ends: the
 * first name for it in the folder that its ".." names.
 */
final class Resolver {
  private static final int STEP_BYTES = 1 << 20;
  private static final int MOST_STRAYS = 1024;

  private final Folders folders = new Folders();

  /** The first parent seen of each folder whose ".." is unreadable. Its other names still count. */
  private final Map<Long, Long> strays = new HashMap<>();

  private Blocks blocks;

  /** Inodes by their folder's number and their name. */
  private Cache<String, Inode> steps;

  private @Nullable Inode root;

  Resolver(Blocks blocks) {
    this.blocks = blocks;
    steps = newSteps(blocks);
  }

  Blocks blocks() {
    return blocks;
  }

  void refresh(Blocks fresh) {
    blocks = fresh;
    steps = newSteps(fresh);
    root = null;
    folders.refresh();
  }

  @Nullable Inode find(List<String> path) throws IOException {
    Inode inode = root();
    for (String name : path) {
      if (inode == null || inode.kind != Kind.FOLDER) {
        return null;
      }
      String step = inode.number + "/" + name;
      Inode known = steps.get(step);
      inode = known != null ? known : child(new Folder(blocks, inode), name, true);
      if (known == null && inode != null) {
        steps.put(step, inode);
      }
    }
    return inode;
  }

  void list(Inode folder, Consumer<String> names) throws IOException {
    folders.list(new Folder(blocks, folder), names);
  }

  private Inode root() throws IOException {
    Inode inode = root != null ? root : InodeTable.read(blocks, Inode.ROOT);
    if (inode == null || inode.kind != Kind.FOLDER) {
      throw Damage.of("its root is not a folder");
    }
    root = inode;
    return inode;
  }

  private @Nullable Inode child(Folder folder, String name, boolean mayUseOld) throws IOException {
    NameIndex.Hit hit = folders.find(folder, name, mayUseOld);
    if (hit == null) {
      return null;
    }
    Inode child = named(hit.inode());
    if (child.kind != Kind.FOLDER) {
      return child;
    }
    if (hit.isAlias() && mayUseOld) {
      return child(folder, name, false);
    }
    if (hit.isAlias() || parent(child, folder.inode().number) != folder.inode().number) {
      throw secondWay(child.number);
    }
    return child;
  }

  private Inode named(long number) throws IOException {
    if (number == Inode.ROOT) {
      throw secondWay(number);
    }
    if (blocks.superblock.isReserved(number)) {
      throw Damage.inInode(number, "is named but reserved");
    }
    Inode inode = InodeTable.read(blocks, number);
    if (inode == null) {
      throw Damage.inInode(number, "is named but free");
    }
    if (inode.has(Inode.ATTRIBUTE_VALUE)) {
      throw inode.damage("is named but holds an attribute");
    }
    return inode;
  }

  private long parent(Inode folder, long reachedFrom) throws IOException {
    try {
      return new Folder(blocks, folder).parent();
    } catch (VolumeException e) {
      if (strays.size() >= MOST_STRAYS && !strays.containsKey(folder.number)) {
        throw e;
      }
      return strays.computeIfAbsent(folder.number, number -> reachedFrom);
    }
  }

  private static VolumeException secondWay(long folder) {
    return Damage.inInode(folder, "is a folder that is reached by a second way");
  }

  private static Cache<String, Inode> newSteps(Blocks blocks) {
    int weight = blocks.superblock.inodeSize + 256;
    return new Cache<>(STEP_BYTES, inode -> weight);
  }
}
