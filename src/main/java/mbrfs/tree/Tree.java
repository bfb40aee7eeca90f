package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import mbrfs.check.Findings;
import mbrfs.disk.Disk;
import mbrfs.disk.Storage;
import mbrfs.repair.Plan;

/** An image as a directory of files. Paths are relative to it: {@code ""}, {@code boot/screen}. */
public final class Tree {
  /** Not listed. It tells {@code mbrfs unmount} which process to wait for. */
  public static final String PID_FILE = ".mbrfs-pid";

  /** Not listed. Reading it saves the temporary files, and gives {@code mbrfs unmount} its text. */
  public static final String SAVED_FILE = ".mbrfs-saved";

  public static final String LAST_ERROR = "last-error";
  public static final String EMULATE_BOOT = "emulate-boot";
  public static final String FILES = "files";

  /** There only where the storage is an overlay. */
  public static final String CHANGES = "changes";

  private final LiveImage image;
  private final BootRuns bootRuns;
  private final VolumesDirectory files;
  private final Root root;

  /** With {@code files/} read-only. */
  public Tree(Storage storage, List<? extends Disk> attached, Caller caller) throws IOException {
    this(storage, attached, caller, false);
  }

  public Tree(Storage storage, List<? extends Disk> attached, Caller caller, boolean writeFiles)
      throws IOException {
    this.image = new LiveImage(storage, caller);
    this.bootRuns = new BootRuns(image, attached, caller);
    this.files = new VolumesDirectory(image, caller, writeFiles);
    this.root = new Root(image, new BootFiles(bootRuns), files, caller);
  }

  /** Whether a path lies below {@code files/}. */
  public static boolean isInPartition(String path) {
    return path.startsWith(FILES + "/");
  }

  public BootRuns bootRuns() {
    return bootRuns;
  }

  public long imageBytes() throws IOException {
    return image.storage().size();
  }

  /** The part of the image that no partition has. */
  public long freeBytes() throws IOException {
    return image.table().freeSectors() * image.storage().sectorSize();
  }

  public Space space(String path) throws IOException {
    Node node = at(path).find();
    Optional<Space> own = node == null ? Optional.empty() : node.space();
    return own.isPresent() ? own.get() : Space.ofBytes(imageBytes(), freeBytes());
  }

  public boolean isTemporary(String path) {
    return root.isTemporary(path);
  }

  /** Empty where there is no such name. No link is followed. */
  public Optional<Attributes> stat(String path) throws IOException {
    return root.isHidden(path) ? Optional.empty() : stat(path, false);
  }

  /**
   * For fstat, which does not say through which descriptor it asks.
   *
   * @param inherited whether the caller has opened none itself
   */
  public Optional<Attributes> stat(String path, boolean inherited) throws IOException {
    Node node = at(path).find();
    if (node == null) {
      return Optional.empty();
    }
    Attributes whole = node.attributes(path, image.storage());
    return Optional.of(whole.withSize(image.cuts().endSeen(path, inherited).orElse(whole.size())));
  }

  /** As {@link #stat(String)}, but it says why a name is missing. */
  public Attributes require(String path) throws IOException {
    return at(path).node().attributes(path, image.storage());
  }

  /** Why what is read there, or found missing, may be out of date. */
  public Optional<String> caveat(String path) throws IOException {
    return isInPartition(path) && at(path).volumeRoot() instanceof VolumeNode node
        ? node.caveat()
        : Optional.empty();
  }

  /** An open file keeps answering after its name is gone. */
  public Attributes stat(String path, Handle handle) throws IOException {
    if (handle instanceof VolumeHandle file) {
      return file.attributes();
    }
    return stat(path, false)
        .orElseGet(() -> new Attributes(false, true, 0, image.storage().modified()))
        .withSize(handle.end());
  }

  public List<String> list(String path) throws IOException {
    List<String> names = new ArrayList<>();
    list(path, names::add);
    return names;
  }

  /** Gives all the names that can be read, and only then throws for any that cannot. */
  public void list(String path, Consumer<String> names) throws IOException {
    at(path).directory().list(names);
  }

  /** A relative path that stays within the link's partition. */
  public String linkTarget(String path) throws IOException {
    return at(path).node().linkTarget();
  }

  /** Throws where a path below {@code files/} could be neither written nor made. */
  public void requireWritable(String path) throws IOException {
    Optional<Refusal> protection = at(path).volumeRoot().writeProtection();
    if (protection.isPresent()) {
      throw protection.get();
    }
  }

  public Handle open(String path, Access access) throws IOException {
    return root.open(path, at(path).node(), access);
  }

  /** Opens a file and reads its start in one go, if it is in a partition that is only read here. */
  public Optional<Handle> openAndRead(String path, ByteBuffer into) throws IOException {
    return files.locked(
        () -> {
          if (!(at(path).find() instanceof VolumeNode node && node.isInReadOnlyVolume())) {
            return Optional.empty();
          }
          Handle handle = root.open(path, node, Access.READ);
          try {
            handle.read(0, into);
            return Optional.of(handle);
          } catch (IOException | RuntimeException | Error e) {
            handle.close();
            throw e;
          }
        });
  }

  /** Makes a file. In the root, it has to be a temporary one, or named by {@code mkstemp}. */
  public Handle create(String path, boolean byMkstemp) throws IOException {
    return create(path, Access.REPLACE, byMkstemp);
  }

  /** The same, where a view that exists after all is opened with {@code access}. */
  public Handle create(String path, Access access, boolean byMkstemp) throws IOException {
    return at(path).parent().create(at(path).name(), access, byMkstemp);
  }

  public void makeDirectory(String path) throws IOException {
    at(path).parent().makeDirectory(at(path).name());
  }

  /** Why a link, a device or a FIFO cannot be made there. */
  public Refusal refuseSpecial(String path) throws IOException {
    return at(path).parent().refuseSpecial();
  }

  /** Removes a file or an empty directory. */
  public void remove(String path) throws IOException {
    at(path).parent().remove(at(path).name());
  }

  public void rename(String from, String to) throws IOException {
    at(from).renameTo(at(to));
  }

  public void setModified(String path, Instant time) throws IOException {
    at(path).node().setModified(time);
  }

  public void setPermissions(String path, int permissions) throws IOException {
    at(path).node().setPermissions(permissions);
  }

  /** No file has an owner to set, so this only fails where nothing may be written. */
  public void setOwner(String path) throws IOException {
    at(path).node().setOwner();
  }

  /** Returns once all that was flushed would survive a power cut. */
  public void sync() throws IOException {
    image.storage().sync();
  }

  /** Saves the temporary files that may be someone's only copy, takes no more, and says where. */
  public Optional<String> saveLeftovers() throws IOException {
    return root.saveLeftovers();
  }

  /** Checks the image before the edits, so that {@link #aftermath} can tell what they did. */
  public Findings checkBeforeEdits() throws IOException {
    return root.aftermath().begin();
  }

  /** An overlay's changes that ending now would lose, and findings that the edits brought. */
  public List<String> aftermath() {
    return root.aftermath().lines();
  }

  /** Mends the findings with these codes, or all if there are none, as far as that is safe. */
  public Plan repair(List<String> codes, boolean dryRun) throws IOException {
    return root.repair().run(codes, dryRun);
  }

  /** Before the process ends: lets a half-made edit finish, starts no other, and syncs. */
  public void shutDown() throws IOException {
    image.freeze();
    sync();
  }

  /** Puts the reason for a failure into {@code last-error}. */
  public Refusal explain(String path, Throwable failure) {
    return root.explain(path, failure);
  }

  private Location at(String path) {
    return Location.of(root, path);
  }
}
