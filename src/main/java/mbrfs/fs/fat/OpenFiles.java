package mbrfs.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import mbrfs.fs.FileInfo;
import mbrfs.fs.VolumeException;
import mbrfs.fs.WritableFile;
import org.jspecify.annotations.Nullable;

/**
 * The files that are open. They go by their paths, since no place on the disk is theirs for good.
 */
final class OpenFiles {
  private final Parts parts;
  private final Folders folders;
  private final Operations operations;
  private final Set<Shared> all = new HashSet<>();

  /** Those that still have a name, as the folders spell it. */
  private final Map<List<String>, Shared> named = new HashMap<>();

  OpenFiles(Parts parts, Folders folders, Operations operations) {
    this.parts = parts;
    this.folders = folders;
    this.operations = operations;
  }

  WritableFile open(List<String> path, Item item) throws IOException {
    Shared shared = at(path, item);
    if (shared == null) {
      shared = new Shared(path, new Contents(parts, item));
      named.put(path, shared);
      all.add(shared);
    }
    shared.users++;
    return new FatFile(shared);
  }

  /** The open state of this very item, if it has one. */
  @Nullable Shared at(List<String> path, Item item) {
    Shared shared = named.get(path);
    if (shared != null && !shared.contents.isOf(item)) {
      abandon(shared);
      return null;
    }
    return shared;
  }

  void removed(@Nullable Shared shared, Chain released) {
    if (shared != null) {
      named.remove(shared.path);
      shared.contents.outlive(released);
    }
  }

  void moved(List<String> from, List<String> to) {
    for (Shared shared : List.copyOf(named.values())) {
      List<String> path = shared.path;
      if (path.size() >= from.size() && path.subList(0, from.size()).equals(from)) {
        named.remove(path);
        shared.path = Stream.concat(to.stream(), path.stream().skip(from.size())).toList();
        Shared outdated = named.put(shared.path, shared);
        if (outdated != null) {
          abandon(outdated);
        }
      }
    }
  }

  /** Someone else has written to the volume, perhaps where their bytes were. */
  void abandonRemoved() {
    all.stream().filter(shared -> shared.contents.isRemoved()).toList().forEach(this::abandon);
  }

  private void abandon(Shared shared) {
    named.remove(shared.path, shared);
    if (all.remove(shared)) {
      shared.contents.close();
    }
  }

  /** What all handles of one file share. */
  final class Shared {
    private final Contents contents;
    private List<String> path;
    private int users;
    private long forgettings = operations.forgettings();

    private Shared(List<String> path, Contents contents) {
      this.path = path;
      this.contents = contents;
    }

    private Contents current() throws IOException {
      if (all.contains(this) && !contents.isRemoved()) {
        Item item = folders.find(path);
        if (item == null || !contents.isOf(item)) {
          abandon(this);
        } else {
          contents.moveTo(item, forgettings != operations.forgettings());
          forgettings = operations.forgettings();
        }
      }
      if (!all.contains(this)) {
        throw VolumeException.stale();
      }
      return contents;
    }
  }

  private final class FatFile implements WritableFile {
    private final Shared shared;
    private boolean closed;

    FatFile(Shared shared) {
      this.shared = shared;
    }

    @Override
    public FileInfo info() throws IOException {
      return operations.read(() -> shared.current().info());
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
      operations.read(shared::current).read(offset, into);
    }

    @Override
    public void write(long offset, ByteBuffer from) throws IOException {
      if (from.hasRemaining()) {
        int taken = operations.change(() -> shared.current().write(offset, from));
        from.position(from.position() + taken);
      }
    }

    @Override
    public void truncate(long size) throws IOException {
      operations.make(() -> shared.current().truncate(size));
    }

    @Override
    public void requireRoomFor(long size) throws IOException {
      operations.make(() -> shared.current().requireRoomFor(size));
    }

    @Override
    public void close() {
      if (!closed && --shared.users == 0) {
        abandon(shared);
      }
      closed = true;
    }
  }
}
