package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import mbrfs.tree.Refusal.Reason;

/** The swap, backup and temporary files of editors. They live in memory; see {@link Leftovers}. */
final class ScratchFiles {
  static final int MAX_FILES = 64;
  static final int MAX_BYTES = 4 << 20;

  /** vim tries 4913, and numbers above it, to see whether it may create files. */
  private static final String NAMES =
      "\\..+|.+~|#.+#|\\d{4}|(?i:te?mp).*|.+\\.(?i:te?mp|new|bak|orig|old|save|sw[a-p])([._-]?\\d+)*"
          + "|.+\\.tmp[._-].+|.+___jb_\\w+";

  /** What other file systems take, so that the file can be saved. */
  private static final int MAX_NAME_BYTES = 255;

  private final Map<String, ScratchFile> files = new TreeMap<>();
  private boolean frozen;

  static boolean isScratchName(String name) {
    return name.matches(NAMES);
  }

  synchronized Optional<Node> find(String name) {
    return Optional.ofNullable(files.get(name));
  }

  synchronized List<String> names() {
    return List.copyOf(files.keySet());
  }

  /** Those that hold something that was written to them, by name. */
  synchronized Map<String, byte[]> written() {
    Map<String, byte[]> written = new TreeMap<>();
    files.forEach(
        (name, file) -> {
          if (file.wasWritten && file.bytes.size() > 0) {
            written.put(name, file.bytes.toArray());
          }
        });
    return written;
  }

  /** Makes or replaces one, empty or as a copy of a file of the image. */
  synchronized Node put(String name, byte[] bytes) throws Refusal {
    if (files.size() == MAX_FILES && !files.containsKey(name)) {
      throw new Refusal(
          Reason.NO_SPACE, "there are " + MAX_FILES + " temporary files already; remove some");
    }
    requireSavable(name);
    requireRoom(bytes.length);
    ScratchFile file = new ScratchFile(bytes);
    remove(name);
    files.put(name, file);
    return file;
  }

  synchronized void rename(String from, String to) throws Refusal {
    requireSavable(to);
    ScratchFile file = files.remove(from);
    if (file != null) {
      remove(to);
      files.put(to, file);
    }
  }

  synchronized void remove(String name) {
    ScratchFile file = files.remove(name);
    if (file != null) {
      file.bytes.resize(0);
      file.removed = true;
    }
  }

  private static void requireSavable(String name) throws Refusal {
    // Java turns every byte that is not UTF-8 into this, so two such names would be one file.
    if (name.contains("\ufffd")) {
      throw new Refusal(Reason.NOT_PERMITTED, "the name is not UTF-8; choose another");
    }
    if (name.getBytes(StandardCharsets.UTF_8).length > MAX_NAME_BYTES) {
      throw new Refusal(
          Reason.NOT_PERMITTED, "a name has at most " + MAX_NAME_BYTES + " bytes; shorten it");
    }
  }

  /**
   * Open files outlast a mount that was ended by a signal, and what they took now would be lost.
   */
  synchronized void freeze() {
    frozen = true;
  }

  private void requireRoom(long growth) throws Refusal {
    if (frozen) {
      throw new Refusal(Reason.IO, "the mount is ending; keep the file elsewhere");
    }
    long used = files.values().stream().mapToLong(file -> file.bytes.size()).sum();
    if (growth > MAX_BYTES - used) {
      throw new Refusal(
          Reason.NO_SPACE,
          "temporary files share 4 MiB of memory; remove some, or keep this one elsewhere");
    }
  }

  private final class ScratchFile implements Node, Handle {
    private final GrowingBytes bytes;
    private boolean wasWritten;
    private boolean removed;
    private volatile Instant modified = Instant.now();

    ScratchFile(byte[] bytes) {
      this.bytes = new GrowingBytes(bytes);
    }

    @Override
    public long size() {
      synchronized (ScratchFiles.this) {
        return bytes.size();
      }
    }

    @Override
    public Optional<Instant> modified() {
      return Optional.of(modified);
    }

    @Override
    public Optional<Refusal> writeProtection() {
      return Optional.empty();
    }

    @Override
    public Handle open(Access access) throws IOException {
      if (access == Access.REPLACE) {
        truncate(0);
      }
      return this;
    }

    @Override
    public void read(long offset, ByteBuffer into) throws Refusal {
      synchronized (ScratchFiles.this) {
        requirePresent();
        bytes.read(offset, into);
      }
    }

    @Override
    public void write(long offset, ByteBuffer from) throws Refusal {
      synchronized (ScratchFiles.this) {
        truncate(Math.max(bytes.size(), Math.min(offset, MAX_BYTES) + from.remaining()));
        bytes.write((int) offset, from);
      }
    }

    @Override
    public void truncate(long size) throws Refusal {
      synchronized (ScratchFiles.this) {
        requirePresent();
        requireRoom(size - bytes.size());
        bytes.resize((int) size);
        wasWritten = true;
        modified = Instant.now();
      }
    }

    /** What is written after a rename over a real file would never reach the image. */
    private void requirePresent() throws Refusal {
      if (removed) {
        throw new Refusal(Reason.STALE, "it was renamed or removed while open; close it first");
      }
    }
  }
}
