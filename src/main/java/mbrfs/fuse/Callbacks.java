package mbrfs.fuse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import jnr.ffi.Pointer;
import jnr.ffi.Struct;
import mbrfs.tree.Access;
import mbrfs.tree.Attributes;
import mbrfs.tree.Caller;
import mbrfs.tree.Handle;
import mbrfs.tree.Refusal;
import mbrfs.tree.Tree;
import org.jspecify.annotations.Nullable;
import ru.serce.jnrfuse.FuseFillDir;
import ru.serce.jnrfuse.FuseStubFS;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.FuseFileInfo;
import ru.serce.jnrfuse.struct.FuseOperations;
import ru.serce.jnrfuse.struct.Statvfs;
import ru.serce.jnrfuse.struct.Timespec;

/** libfuse's operations, each handed to the tree. Those on an open file get no path. */
final class Callbacks extends FuseStubFS {
  private static final int W_OK = 2;
  private static final int X_OK = 1;

  /** jnr-fuse has as padding the flags that follow the first 38 function pointers. */
  private static final int FLAGS_OFFSET = 38 * Long.BYTES;

  /** flag_nullpath_ok and flag_nopath. */
  private static final int NO_PATHS = 0b11;

  private final Tree tree;
  private final Guard guard;
  private final Stats stats;
  private final MountOptions options;
  private final Inquiries inquiries;
  private final Caller caller = new FuseCaller();
  private final Aliases aliases = new Aliases();
  private final OpenFiles<OpenFile> files = new OpenFiles<>();
  private final OpenFiles<String> directories = new OpenFiles<>();
  private final KernelSizes sizes = new KernelSizes(files);

  Callbacks(Tree tree, MountOptions options) {
    this.tree = tree;
    this.guard = new Guard(tree, options.verbose());
    this.stats = new Stats();
    this.options = options;
    this.inquiries = new Inquiries(tree, files);
    Struct.getMemory(fuseOperations).putInt(FLAGS_OFFSET, NO_PATHS);
    // The frequent ones go round jnr-fuse's wrappers, which lay out a struct anew for each call.
    fuseOperations.getattr.set((path, stat) -> stat(path, Stats.over(stat)));
    fuseOperations.read.set((path, data, size, at, info) -> read(data, size, at, info));
    fuseOperations.write.set((path, data, size, at, info) -> write(data, size, at, info));
  }

  /** For our own mounting: jnr-fuse's neither waits for an answer nor checks. */
  FuseOperations operations() {
    return fuseOperations;
  }

  /** The last descriptor of a file is closed, and {@link #release} is about to be called. */
  void releasing(long number) {
    files.find(number).ifPresent(OpenFile::markClosed);
  }

  private int stat(String path, FileStat stat) {
    if (Request.current().is(Request.LOOKUP) && Aliases.isAlias(path)) {
      // Only libfuse may use such a name, or a rename to it would lose the file.
      return -Errno.EPERM;
    }
    return lookUp("stat", path, found -> stats.fill(stat, found));
  }

  /** A missing name is no refusal, so it leaves last-error alone. */
  private int lookUp(String operation, String path, Function<Attributes, Integer> answer) {
    String name = relative(path);
    return guard.call(
        operation,
        name,
        () -> {
          Optional<Attributes> found = inquiries.answer(name);
          return found.isEmpty() ? -Errno.ENOENT : answer.apply(sizes.answer(name, found.get()));
        });
  }

  @Override
  public int fgetattr(@Nullable String path, FileStat stat, FuseFileInfo info) {
    OpenFile file = files.get(info);
    return guard.call(
        "fstat",
        file.path,
        () -> {
          Attributes own = tree.stat(file.path, file.handle);
          // The kernel needs the descriptor's own end for SEEK_END, and to drop cached pages.
          boolean needed = Request.current().is(Request.GETATTR) || options.mmap();
          return stats.fill(stat, needed ? own : sizes.answer(file.path, own));
        });
  }

  @Override
  public int access(String path, int mask) {
    return lookUp("access", path, found -> permits(found, mask));
  }

  private static int permits(Attributes file, int mask) {
    int denied = (file.isWritable() ? 0 : W_OK) | (file.isDirectory() ? 0 : X_OK);
    return (mask & denied) == 0 ? 0 : -Errno.EACCES;
  }

  @Override
  public int statfs(String path, Statvfs statfs) {
    return guard.run("statfs", "", () -> Stats.fill(statfs, tree, relative(path)));
  }

  @Override
  public int opendir(String path, FuseFileInfo info) {
    return guard.run("opendir", relative(path), () -> directories.add(info, relative(path)));
  }

  @Override
  public int readdir(
      @Nullable String path, Pointer buffer, FuseFillDir filler, long offset, FuseFileInfo info) {
    String directory = directories.get(info);
    return guard.run(
        "readdir",
        directory,
        () -> {
          List<String> names = new ArrayList<>(List.of(".", ".."));
          names.addAll(tree.list(directory));
          for (String name : names) {
            byte[] terminated = (name + '\0').getBytes(StandardCharsets.UTF_8);
            filler.apply(buffer, ByteBuffer.wrap(terminated), null, 0);
          }
        });
  }

  @Override
  public int releasedir(@Nullable String path, FuseFileInfo info) {
    directories.remove(info);
    return 0;
  }

  @Override
  public int open(String path, FuseFileInfo info) {
    String name = relative(path);
    Access access = OpenFlags.access(info);
    return guard.run("open", name, () -> register(name, tree.open(name, access), info));
  }

  @Override
  public int create(String path, long mode, FuseFileInfo info) {
    String name = relative(path);
    boolean byMkstemp = OpenFlags.isMkstemp(info, mode);
    Access access = OpenFlags.accessOnCreation(info);
    return guard.run(
        "create", name, () -> register(name, tree.create(name, access, byMkstemp), info));
  }

  private void register(String path, Handle handle, FuseFileInfo info) {
    boolean writable = OpenFlags.access(info) != Access.READ;
    // The kernel would cache files that alias each other, and the copies would drift apart. And
    // pages that a reader fetched from beyond a writer's end would hide the zeros put there later.
    if (!options.mmap() || !handle.isPartition() || (!writable && sizes.isTruncated(path))) {
      OpenFlags.setDirectIo(info);
    }
    inquiries.endLookUp(path);
    boolean synchronous =
        options.isSynchronous() || OpenFlags.isSynchronous(Struct.getMemory(info));
    var opening = new OpenFile.Opening(caller.pid(), writable, synchronous);
    OpenFile file = new OpenFile(tree, path, handle, opening);
    files.add(info, file);
    sizes.opened(file);
  }

  private int read(Pointer data, long size, long offset, Pointer info) {
    OpenFile file = files.get(info);
    return guard.call("read", file.path, () -> file.read(data, size, offset));
  }

  private int write(Pointer data, long size, long offset, Pointer info) {
    OpenFile file = files.get(info);
    return guard.call("write", file.path, () -> file.write(data, size, offset, info));
  }

  @Override
  public int truncate(String path, long size) {
    return guard.run(
        "truncate",
        relative(path),
        () -> {
          // A truncation lasts as long as a descriptor, so it goes to one that the caller has.
          Optional<OpenFile> open = inquiries.callersWriter(relative(path));
          if (open.isPresent()) {
            open.get().truncate(size);
            return;
          }
          try (Handle handle = tree.open(relative(path), Access.UPDATE)) {
            handle.truncate(size);
          }
        });
  }

  @Override
  public int ftruncate(@Nullable String path, long size, FuseFileInfo info) {
    OpenFile file = files.get(info);
    return guard.run("ftruncate", file.path, () -> file.truncate(size));
  }

  @Override
  public int fallocate(
      @Nullable String path, int mode, long offset, long length, FuseFileInfo info) {
    OpenFile file = files.get(info);
    return guard.run("fallocate", file.path, () -> file.fallocate(mode, offset, length));
  }

  @Override
  public int flush(@Nullable String path, FuseFileInfo info) {
    OpenFile file = files.get(info);
    return guard.run("flush", file.path, () -> file.flush(Struct.getMemory(info)));
  }

  @Override
  public int fsync(@Nullable String path, int dataOnly, FuseFileInfo info) {
    OpenFile file = files.get(info);
    return guard.run(
        "fsync",
        file.path,
        () -> {
          file.handle.flush();
          tree.sync();
        });
  }

  /** Careful programs sync the directory after a rename, which here is a write to the image. */
  @Override
  public int fsyncdir(@Nullable String path, FuseFileInfo info) {
    return guard.run("fsyncdir", "", tree::sync);
  }

  @Override
  public int release(@Nullable String path, FuseFileInfo info) {
    OpenFile file = files.get(info);
    files.remove(info);
    return guard.run("release", file.path, file::release);
  }

  @Override
  public int unlink(String path) {
    return aliases.remove(path)
        ? 0
        : guard.run("unlink", relative(path), () -> tree.remove(relative(path)));
  }

  @Override
  public int rename(String from, String to) {
    if (Aliases.isAlias(to)) {
      return setAside(from, to);
    }
    int result = guard.run("rename", relative(to), () -> move(relative(from), relative(to)));
    // mv would report EINVAL as a move "to a subdirectory of itself".
    return result == -Errno.EINVAL && caller.program().equals("mv") ? -Errno.EPERM : result;
  }

  private void move(String from, String to) throws IOException {
    tree.rename(from, to);
    if (options.isSynchronous()) {
      tree.sync();
    }
  }

  /** Before a rename over an open file, which may yet fail, nothing is removed. */
  private int setAside(String path, String alias) {
    return guard.run(
        "unlink",
        relative(path),
        () -> {
          if (Request.current().is(Request.UNLINK)) {
            tree.remove(relative(path));
          }
          aliases.add(alias, path);
        });
  }

  @Override
  public int mkdir(String path, long mode) {
    return refuse("mkdir", path);
  }

  @Override
  public int rmdir(String path) {
    return refuse("rmdir", path);
  }

  @Override
  public int symlink(String target, String path) {
    return refuse("symlink", path);
  }

  @Override
  public int link(String target, String path) {
    return refuse("link", path);
  }

  private int refuse(String operation, String path) {
    return guard.call(
        operation,
        relative(path),
        () -> {
          throw new Refusal(
              Refusal.Reason.NOT_PERMITTED,
              "directories and links cannot be made or removed here; to reach the files inside a"
                  + " partition, use mtools, debugfs or fuse2fs on it");
        });
  }

  // An image has no place for modes, owners and times, but editors and cp -p must succeed.

  @Override
  public int chmod(String path, long mode) {
    return 0;
  }

  @Override
  public int chown(String path, long uid, long gid) {
    return 0;
  }

  @Override
  public int utimens(String path, Timespec[] times) {
    return 0;
  }

  private String relative(String path) {
    return aliases.name(path);
  }
}
