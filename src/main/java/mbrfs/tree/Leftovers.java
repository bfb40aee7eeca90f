package mbrfs.tree;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import mbrfs.codec.Printable;

/**
 * The temporary files that are left when a mount ends. One may be the only copy of something, since
 * {@code mv notes mnt/notes.old} removes its source. Opening this node saves them, and it then says
 * where, after the lines of the {@link Aftermath}.
 */
final class Leftovers implements Node {
  /** Those of vim, nano, Kate and Emacs, with %s for the name of the file that is edited. */
  private static final String SWAP_NAME = "\\.%1$s\\.(sw[a-p]|kate-swp)|#%1$s#";

  /** Less than this, such as a flag's 1, may equal one of our files by chance. */
  private static final int TELLING_BYTES = 32;

  private final ScratchFiles scratch;
  private final Catalog catalog;
  private final Aftermath aftermath;
  private final SavedFiles saved = new SavedFiles(StateFolder.path().resolve("saved"));

  Leftovers(ScratchFiles scratch, Catalog catalog, Aftermath aftermath) {
    this.aftermath = aftermath;
    this.scratch = scratch;
    this.catalog = catalog;
  }

  /** Returns what to tell the user, if any were worth saving. */
  Optional<String> save() throws Refusal {
    Map<String, byte[]> files = scratch.written();
    files.entrySet().removeIf(file -> comesFromOurs(file.getKey(), file.getValue()));
    Path folder = saved.store(files);
    return folder == null
        ? Optional.empty()
        : Optional.of(
            ("temporary files are not part of the image: saved "
                    + String.join(", ", files.keySet()))
                + (" in " + folder));
  }

  private boolean comesFromOurs(String name, byte[] bytes) {
    try {
      for (String ours : catalog.names()) {
        if (isSwapOf(ours, name) || isCopyOf(ours, name, bytes)) {
          return true;
        }
      }
      return isSwapOf(Tree.EMULATE_BOOT, name);
    } catch (IOException imageIsGone) {
      return false;
    }
  }

  private static boolean isSwapOf(String ours, String name) {
    return name.matches(SWAP_NAME.formatted(Pattern.quote(ours)));
  }

  private boolean isCopyOf(String ours, String name, byte[] bytes) throws IOException {
    boolean likely = bytes.length >= TELLING_BYTES || name.contains(ours);
    Node node = likely && !ours.equals(Catalog.ORIGINAL_MBR) ? catalog.find(ours) : null;
    return node != null && node.size() == bytes.length && Arrays.equals(node.readWhole(), bytes);
  }

  /** A mere look-up saves nothing. */
  @Override
  public long size() {
    return 0;
  }

  @Override
  public Optional<Refusal> writeProtection() {
    return GeneratedFile.readOnly();
  }

  @Override
  public Handle open(Access access) throws IOException {
    return new Snapshot(Content.of(this::lastWords));
  }

  private String lastWords() throws Refusal {
    List<String> lines = new ArrayList<>(aftermath.lines());
    save().ifPresent(lines::add);
    return lines.stream().map(Printable::of).collect(Collectors.joining("\n"));
  }
}
