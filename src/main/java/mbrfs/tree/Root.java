package mbrfs.tree;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import mbrfs.codec.Printable;
import mbrfs.disk.OverlayImage;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/** The top directory: the views of the image, and the temporary files that editors put there. */
final class Root implements Directory {
  private final LiveImage image;
  private final RepairFile repair;
  private final Catalog catalog;
  private final ScratchFiles scratch = new ScratchFiles();
  private final RemovedNames removed;
  private final Aftermath aftermath;
  private final Leftovers leftovers;

  /** These are there also when the image has lost its first sector. */
  private final Entries own = new Entries();

  private final Entries unlisted = new Entries();
  private volatile String lastError = "";

  Root(LiveImage image, BootFiles boot, Directory files, Caller caller) throws IOException {
    this.image = image;
    this.repair = new RepairFile(image);
    this.catalog = new Catalog(image, repair);
    this.removed = new RemovedNames(caller);
    Optional<Changes> changes =
        image.storage() instanceof OverlayImage overlay
            ? Optional.of(new Changes(image, overlay))
            : Optional.empty();
    this.aftermath = new Aftermath(image, changes, repair);
    this.leftovers = new Leftovers(scratch, catalog, aftermath);
    changes.ifPresent(present -> own.add(Tree.CHANGES, present::file));
    own.add("boot", boot::directory);
    own.add(Tree.EMULATE_BOOT, () -> boot);
    own.add(Tree.FILES, () -> files);
    own.addText(Tree.LAST_ERROR, () -> lastError);
    unlisted.addText(Tree.PID_FILE, () -> ProcessHandle.current().pid() + "\n");
    unlisted.add(Tree.SAVED_FILE, () -> leftovers);
  }

  @Override
  public @Nullable Node find(String name) throws IOException {
    Node node = own.find(name);
    node = node != null ? node : unlisted.find(name);
    node = node != null ? node : catalog.find(name);
    return node != null ? node : scratch.find(name).orElse(null);
  }

  @Override
  public void list(Consumer<String> names) throws IOException {
    own.list(names);
    try {
      catalog.names().forEach(names);
    } catch (EOFException e) {
      // The image lost its first sector. What is left of the listing leads to the reason.
      explain("mbr.bin", e);
    }
    scratch.names().forEach(names);
  }

  @Override
  public Optional<Refusal> writeProtection() {
    return Optional.empty();
  }

  RepairFile repair() {
    return repair;
  }

  boolean isTemporary(String name) {
    return scratch.find(name).isPresent();
  }

  boolean isHidden(String name) {
    return removed.isHidden(name);
  }

  /** Any name but a temporary one is refused, so that a typing error cannot seem to work. */
  @Override
  public Handle create(String name, Access access, boolean byMkstemp) throws IOException {
    removed.restore(name);
    Node existing = find(name);
    if (existing != null) {
      return open(name, existing, access);
    }
    requireScratchName(name, byMkstemp);
    return scratch.put(name, new byte[0]).open(Access.UPDATE);
  }

  /** Opens any node of the tree, unless it may not be written or the image is gone. */
  Handle open(String path, Node node, Access access) throws IOException {
    if (node instanceof Directory) {
      throw Directory.isOne();
    }
    if (access != Access.READ && node.writeProtection().isPresent()) {
      throw node.writeProtection().get();
    }
    if (!List.of(Tree.LAST_ERROR, Tree.PID_FILE, Tree.SAVED_FILE).contains(path)) {
      image.storage().requireNotReplaced();
    }
    return node.open(access);
  }

  @Override
  public void remove(String name) throws IOException {
    Node node = require(name);
    if (isTemporary(name)) {
      scratch.remove(name);
    } else if (node.writeProtection().isPresent() || !removed.hide(name)) {
      throw new Refusal(
          Reason.NOT_PERMITTED,
          "it is a view of the image and cannot be removed; to remove a partition, write 0 to its"
              + " .sectors file");
    }
  }

  /** A temporary file renamed over a file writes it. A file renamed to a backup name is copied. */
  @Override
  public void rename(String from, Directory target, String to) throws IOException {
    if (!(target instanceof Root)) {
      throw Directory.fixed();
    }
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

  Optional<String> saveLeftovers() throws IOException {
    scratch.freeze();
    return leftovers.save();
  }

  Aftermath aftermath() {
    return aftermath;
  }

  Refusal explain(String path, Throwable failure) {
    Refusal refusal = Refusal.of(failure);
    lastError = Printable.of((path.isEmpty() ? "" : path + ": ") + refusal.getMessage()) + "\n";
    return refusal;
  }

  private void writeWhole(String name, byte[] bytes) throws IOException {
    try (Handle handle = open(name, require(name), Access.REPLACE)) {
      handle.requireRoomFor(bytes.length);
      handle.writeFully(0, ByteBuffer.wrap(bytes));
      handle.flush();
    }
  }

  private void requireScratchName(String name, boolean byMkstemp) throws Refusal {
    if (image.writeProtection().isPresent()) {
      throw image.writeProtection().get();
    }
    if (!byMkstemp && !ScratchFiles.isScratchName(name)) {
      throw new Refusal(
          Reason.NOT_PERMITTED,
          "there is no such file, and only temporary ones (.NAME, NAME~, NAME.tmp) can be made;"
              + " check the spelling");
    }
  }

  private Node require(String name) throws IOException {
    Node node = find(name);
    if (node instanceof Directory) {
      throw Directory.fixed();
    }
    if (node == null) {
      throw missing(name);
    }
    return node;
  }
}
