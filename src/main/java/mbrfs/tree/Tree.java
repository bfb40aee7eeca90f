package mbrfs.tree;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import mbrfs.codec.Printable;
import mbrfs.disk.Disk;
import mbrfs.disk.Storage;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/** An image as a directory of files. Paths are relative to it: {@code ""}, {@code boot/screen}. */
public final class Tree {
  /** Not listed. It tells {@code mbrfs unmount} which process to wait for. */
  public static final String PID_FILE = ".mbrfs-pid";

  /** Not listed. Reading it saves the temporary files, and tells {@code mbrfs unmount} where. */
  public static final String SAVED_FILE = ".mbrfs-saved";

  public static final String LAST_ERROR = "last-error";
  public static final String EMULATE_BOOT = "emulate-boot";

  private static final String BOOT = "boot";

  private final LiveImage image;
  private final Catalog catalog;
  private final BootRuns bootRuns;
  private final BootFiles boot;
  private final ScratchFiles scratch = new ScratchFiles();
  private final RemovedNames removed;
  private final Leftovers leftovers;

  private volatile String lastError = "";

  public Tree(Storage storage, List<? extends Disk> attached, Caller caller) throws IOException {
    this.image = new LiveImage(storage, caller);
    this.removed = new RemovedNames(caller);
    this.catalog = new Catalog(image);
    this.leftovers = new Leftovers(scratch, catalog);
    this.bootRuns = new BootRuns(image, attached, caller);
    this.boot = new BootFiles(bootRuns);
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

  /** The bytes that a partition can take, or empty for any other name. */
  public OptionalLong capacity(String path) throws IOException {
    return RangeName.parse(path) != null && find(path) instanceof RangeFile partition
        ? OptionalLong.of(partition.size())
        : OptionalLong.empty();
  }

  public boolean isTemporary(String path) {
    return scratch.find(path).isPresent();
  }

  /** Empty where there is no such name. */
  public Optional<Attributes> stat(String path) throws IOException {
    return removed.isHidden(path) ? Optional.empty() : stat(path, false);
  }

  /**
   * For fstat, which does not say through which descriptor it asks.
   *
   * @param inherited whether the caller has opened none itself
   */
  public Optional<Attributes> stat(String path, boolean inherited) throws IOException {
    if (isDirectory(path)) {
      return Optional.of(new Attributes(true, path.isEmpty(), 0, image.storage().modified()));
    }
    Node node = find(path);
    return node == null
        ? Optional.empty()
        : Optional.of(attributes(node, image.cuts().endSeen(path, inherited).orElse(node.size())));
  }

  /** An open file keeps answering after its name is gone. */
  public Attributes stat(String path, Handle handle) throws IOException {
    Node node = find(path);
    return node == null
        ? new Attributes(false, true, handle.end(), image.storage().modified())
        : attributes(node, handle.end());
  }

  private Attributes attributes(Node node, long size) {
    return new Attributes(
        false,
        node.writeProtection().isEmpty(),
        size,
        node.modified().orElseGet(image.storage()::modified));
  }

  public List<String> list(String path) throws IOException {
    if (path.equals(BOOT)) {
      return BootFiles.NAMES;
    }
    if (!path.isEmpty()) {
      throw new Refusal(Reason.NOT_DIRECTORY, "it is not a directory; only boot is");
    }
    List<String> names = new ArrayList<>(List.of(BOOT, EMULATE_BOOT, LAST_ERROR));
    try {
      names.addAll(catalog.names());
    } catch (EOFException e) {
      // The image lost its first sector. What is left of the listing leads to the reason.
      explain("mbr.bin", e);
    }
    names.addAll(scratch.names());
    return names;
  }

  public Handle open(String path, Access access) throws IOException {
    Node node = require(path);
    if (access != Access.READ && node.writeProtection().isPresent()) {
      throw node.writeProtection().get();
    }
    if (!List.of(LAST_ERROR, PID_FILE, SAVED_FILE).contains(path)) {
      image.storage().requireNotReplaced();
    }
    return node.open(access);
  }

  /**
   * Makes a temporary file. Any other new name is refused, so that a typing error cannot seem to
   * work.
   *
   * @param byMkstemp whether the name is a random one, as sed and perl make
   */
  public Handle create(String path, boolean byMkstemp) throws IOException {
    return create(path, Access.REPLACE, byMkstemp);
  }

  /** The same, where a file that exists after all is opened with {@code access}. */
  public Handle create(String path, Access access, boolean byMkstemp) throws IOException {
    removed.restore(path);
    if (find(path) != null) {
      return open(path, access);
    }
    requireScratchName(path, byMkstemp);
    return scratch.put(path, new byte[0]).open(Access.UPDATE);
  }

  public void remove(String path) throws IOException {
    Node node = require(path);
    if (isTemporary(path)) {
      scratch.remove(path);
    } else if (node.writeProtection().isPresent() || !removed.hide(path)) {
      throw new Refusal(
          Reason.NOT_PERMITTED,
          "it is a view of the image and cannot be removed; to remove a partition, write 0 to its"
              + " .sectors file");
    }
  }

  /** A temporary file renamed over a file writes it. A file renamed to a backup name is copied. */
  public void rename(String from, String to) throws IOException {
    Node source = require(from);
    boolean fromScratch = isTemporary(from);
    boolean toFile = find(to) != null && !isTemporary(to);
    if (fromScratch && toFile) {
      writeWhole(to, source.readWhole());
      scratch.remove(from);
    } else if (fromScratch) {
      requireScratchName(to, false);
      scratch.rename(from, to);
    } else if (!toFile && source instanceof EditableFile) {
      requireScratchName(to, false);
      scratch.put(to, source.readWhole());
    } else {
      throw new Refusal(
          Reason.NOT_PERMITTED, from + " is a view of the image and keeps its name; use cp");
    }
  }

  /** Returns once all that was flushed would survive a power cut. */
  public void sync() throws IOException {
    image.storage().sync();
  }

  /** Saves the temporary files that may be someone's only copy, takes no more, and says where. */
  public Optional<String> saveLeftovers() throws IOException {
    scratch.freeze();
    return leftovers.save();
  }

  /** Before the process ends: lets a half-made edit finish, starts no other, and syncs. */
  public void shutDown() throws IOException {
    image.freeze();
    sync();
  }

  /** Puts the reason for a failure into {@code last-error}. */
  public Refusal explain(String path, Throwable failure) {
    Refusal refusal = Refusal.of(failure);
    lastError = Printable.of((path.isEmpty() ? "" : path + ": ") + refusal.getMessage()) + "\n";
    return refusal;
  }

  private void writeWhole(String path, byte[] bytes) throws IOException {
    try (Handle handle = open(path, Access.REPLACE)) {
      handle.requireRoomFor(bytes.length);
      handle.writeFully(0, ByteBuffer.wrap(bytes));
      handle.flush();
    }
  }

  private void requireScratchName(String path, boolean byMkstemp) throws Refusal {
    if (image.writeProtection().isPresent()) {
      throw image.writeProtection().get();
    }
    if (path.contains("/") || !(byMkstemp || ScratchFiles.isScratchName(path))) {
      throw new Refusal(
          Reason.NOT_PERMITTED,
          "there is no such file, and only temporary ones (.NAME, NAME~, NAME.tmp) can be made;"
              + " check the spelling");
    }
  }

  private Node require(String path) throws IOException {
    if (isDirectory(path)) {
      throw new Refusal(Reason.IS_DIRECTORY, "it is a directory; name a file in it");
    }
    Node node = find(path);
    if (node == null) {
      throw new Refusal(Reason.NOT_FOUND, "there is no such file; ls lists them");
    }
    return node;
  }

  private @Nullable Node find(String path) throws IOException {
    if (path.startsWith(BOOT + "/")) {
      return boot.find(path.substring(BOOT.length() + 1));
    }
    Node node =
        switch (path) {
          case EMULATE_BOOT -> boot;
          case LAST_ERROR -> GeneratedFile.text(() -> lastError);
          case PID_FILE -> GeneratedFile.text(() -> ProcessHandle.current().pid() + "\n");
          case SAVED_FILE -> leftovers;
          default -> catalog.find(path);
        };
    return node != null ? node : scratch.find(path).orElse(null);
  }

  private static boolean isDirectory(String path) {
    return path.isEmpty() || path.equals(BOOT);
  }
}
