package mbrfs.fuse;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import jnr.ffi.Pointer;
import jnr.ffi.Struct;
import mbrfs.codec.Names;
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

  /** flag_nullpath_ok, flag_nopath and flag_utime_omit_ok. */
  private static final int FLAGS = 0b111;

  private static final long UTIME_NOW = (1 << 30) - 1;
  private static final long UTIME_OMIT = (1 << 30) - 2;

  private final Tree tree;
  private final Guard guard;
  private final Stats stats;
  private final MountOptions options;
  private final Inquiries inquiries;
  private final Renames renames;
  private final Caller caller = new FuseCaller();
  private final Aliases aliases = new Aliases();
  private final OpenFiles<OpenFile> files = new OpenFiles<>();
  private final OpenFiles<OpenDirectory> directories = new OpenFiles<>();
  private final KernelSizes sizes = new KernelSizes(files);
  private final CachedPages pages = new CachedPages();
  final Leases leases = new Leases(pages);
  final Shortcuts shortcuts;
  final Seeks seeks;

  Callbacks(Tree tree, Path directory, MountOptions options) {
    this.tree = tree;
    this.guard = new Guard(tree, options.verbose(), new Recall(files, leases, pages));
    this.shortcuts = new Shortcuts(tree, guard, files, leases, pages);
    this.seeks = new Seeks(files, guard, options);
    this.stats = new Stats();
    this.options = options;
    this.inquiries = new Inquiries(tree, files);
    this.renames = new Renames(tree, directory, aliases, files, directories);
    Struct.getMemory(fuseOperations).putInt(FLAGS_OFFSET, FLAGS);
    // The frequent ones go round jnr-fuse's wrappers, which lay out a struct anew for each call.
    fuseOperations.getattr.set((path, stat) -> stat(path, Stats.over(stat)));
    fuseOperations.read.set((path, data, size, at, info) -> read(data, size, at, info));
    fuseOperations.write.set((path, data, size, at, info) -> write(data, size, at, info));
  }

  /** For our own mounting: jnr-fuse's neither waits for an answer nor checks. */
  FuseOperations operations() {
    return fuseOperations;
  }

  /** The last descriptor of a file or directory is closed, and its release is about to come. */
  void releasing(long number) {
    files.find(number).ifPresent(OpenFile::markClosed);
    directories.find(number).ifPresent(directory -> directory.name.markClosed());
  }

  private int stat(String path, FileStat stat) {
    if (Request.current().is(Request.LOOKUP) && renames.isAlias(path)) {
      // Only libfuse may use such a name, or a rename to it would lose the file.
      return -Errno.EPERM;
    }
    boolean counted = Seeks.showsHoles(options) && Request.current().is(Request.GETATTR);
    return lookUp("stat", path, found -> stats.fill(stat, found, counted));
  }

  /** A missing name is no refusal, so it leaves last-error alone. */
  private int lookUp(String operation, String path, Function<Attributes, Integer> answer) {
    String name = relative(path);
    return guard.call(
        operation,
        name,
        () -> {
          Optional<Attributes> found = inquiries.answer(name);
          if (found.isEmpty()) {
            return -Errno.ENOENT;
          }
          leases.consider(name, found.get());
          return answer.apply(sizes.answer(name, found.get()));
        });
  }

  @Override
  public int fgetattr(@Nullable String path, FileStat stat, FuseFileInfo info) {
    OpenFile file = files.get(info);
    return guard.call(
        "fstat",
        file.path(),
        () -> {
          Attributes own = tree.stat(file.path(), file.handle);
          // The kernel needs the descriptor's own end for SEEK_END, and to drop cached pages.
          boolean needed = Request.current().is(Request.GETATTR) || options.mmap();
          return stats.fill(stat, needed ? own : sizes.answer(file.path(), own));
        });
  }

  @Override
  public int access(String path, int mask) {
    return lookUp("access", path, found -> permits(found, mask));
  }

  private static int permits(Attributes file, int mask) {
    boolean runs = file.isDirectory() || (file.inode().permissions() & 0111) != 0;
    int denied = (file.isWritable() ? 0 : W_OK) | (runs ? 0 : X_OK);
    return (mask & denied) == 0 ? 0 : -Errno.EACCES;
  }

  @Override
  public int statfs(String path, Statvfs statfs) {
    return guard.run("statfs", "", () -> Stats.fill(statfs, tree, relative(path)));
  }

  @Override
  public int opendir(String path, FuseFileInfo info) {
    return guard.run(
        "opendir", relative(path), () -> directories.add(info, new OpenDirectory(relative(path))));
  }

  @Override
  public int readdir(
      @Nullable String path, Pointer buffer, FuseFillDir filler, long offset, FuseFileInfo info) {
    OpenDirectory directory = directories.get(info);
    return guard.run(
        "readdir", directory.name.path(), () -> directory.read(tree, offset, buffer, filler));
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
    return change("create", path, () -> register(name, tree.create(name, access, byMkstemp), info));
  }

  private void register(String path, Handle handle, FuseFileInfo info) {
    boolean writable = OpenFlags.access(info) != Access.READ;
    // The kernel would cache files that alias each other, and the copies would drift apart. And
    // pages that a reader fetched from beyond a writer's end would hide the zeros put there later.
    boolean mappable = handle.isPartition() || handle.isInPartition();
    if (!options.mmap() || !mappable || (!writable && sizes.isTruncated(path))) {
      OpenFlags.setDirectIo(info);
    }
    inquiries.endLookUp(path);
    boolean synchronous = options.isSynchronous() || OpenFlags.isSynchronous(info.flags.get());
    var opening = new OpenFile.Opening(caller.pid(), writable, synchronous);
    OpenFile file = new OpenFile(tree, path, handle, opening);
    files.add(info, file);
    sizes.opened(file);
  }

  private int read(Pointer data, long size, long offset, Pointer info) {
    OpenFile file = files.get(info);
    return guard.call("read", file.path(), () -> file.read(offset, over(data, size)));
  }

  private int write(Pointer data, long size, long offset, Pointer info) {
    OpenFile file = files.get(info);
    return guard.call(
        "write",
        file.path(),
        () -> file.write(offset, over(data, size), OpenFlags.of(info), OpenFile.owner(info)));
  }

  private static ByteBuffer over(Pointer data, long size) {
    return MemoryIO.getInstance().newDirectByteBuffer(data.address(), (int) size);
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
    return guard.run("ftruncate", file.path(), () -> file.truncate(size));
  }

  @Override
  public int fallocate(
      @Nullable String path, int mode, long offset, long length, FuseFileInfo info) {
    OpenFile file = files.get(info);
    return guard.run("fallocate", file.path(), () -> file.fallocate(mode, offset, length));
  }

  @Override
  public int flush(@Nullable String path, FuseFileInfo info) {
    OpenFile file = files.get(info);
    return guard.run("flush", file.path(), () -> file.flush(Struct.getMemory(info)));
  }

  @Override
  public int fsync(@Nullable String path, int dataOnly, FuseFileInfo info) {
    OpenFile file = files.get(info);
    return guard.run(
        "fsync",
        file.path(),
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
    return guard.run("release", file.path(), file::release);
  }

  @Override
  public int readlink(String path, Pointer buffer, long size) {
    String name = relative(path);
    return guard.run(
        "readlink",
        name,
        () -> {
          byte[] terminated = Names.encode(tree.linkTarget(name) + '\0');
          if (terminated.length >= size) {
            throw new Refusal(
                Refusal.Reason.NAME_TOO_LONG, "its target is too long; use mbrfs cat");
          }
          buffer.put(0, terminated, 0, terminated.length);
        });
  }

  @Override
  public int unlink(String path) {
    return change("unlink", path, () -> renames.unlink(path));
  }

  @Override
  public int rename(String from, String to) {
    if (renames.isAlias(to)) {
      return change("unlink", from, () -> renames.setAside(from, to));
    }
    int result = change("rename", to, () -> renames.move(from, to));
    // mv would report EINVAL as a move "to a subdirectory of itself".
    return result == -Errno.EINVAL && caller.program().equals("mv") ? -Errno.EPERM : result;
  }

  @Override
  public int mkdir(String path, long mode) {
    return change("mkdir", path, () -> tree.makeDirectory(relative(path)));
  }

  @Override
  public int rmdir(String path) {
    return change("rmdir", path, () -> renames.unlink(path));
  }

  @Override
  public int symlink(String target, String path) {
    return refuse("symlink", path);
  }

  @Override
  public int link(String target, String path) {
    return refuse("link", path);
  }

  @Override
  public int mknod(String path, long mode, long device) {
    return refuse("mknod", path);
  }

  private int refuse(String operation, String path) {
    return guard.call(
        operation,
        relative(path),
        () -> {
          throw tree.refuseSpecial(relative(path));
        });
  }

  @Override
  public int chmod(String path, long mode) {
    return set("chmod", path, () -> tree.setPermissions(relative(path), (int) mode));
  }

  @Override
  public int chown(String path, long uid, long gid) {
    return set("chown", path, () -> tree.setOwner(relative(path)));
  }

  @Override
  public int utimens(String path, Timespec[] times) {
    long nanos = times[1].tv_nsec.longValue();
    long seconds =
        Math.max(
            Instant.MIN.getEpochSecond(),
            Math.min(times[1].tv_sec.get(), Instant.MAX.getEpochSecond()));
    Instant time = nanos == UTIME_NOW ? Instant.now() : Instant.ofEpochSecond(seconds);
    return nanos == UTIME_OMIT
        ? 0
        : set("utimens", path, () -> tree.setModified(relative(path), time));
  }

  /** Only a file in a partition has something to set, and only until it is removed. */
  private int set(String operation, String path, Guard.Action action) {
    boolean stored = Tree.isInPartition(relative(path)) && !renames.isAlias(path);
    return stored ? change(operation, path, action) : 0;
  }

  private int change(String operation, String path, Guard.Action action) {
    return guard.run(
        operation,
        relative(path),
        () -> {
          action.run();
          if (options.isSynchronous()) {
            tree.sync();
          }
        });
  }

  private String relative(String path) {
    return aliases.name(path);
  }
}
