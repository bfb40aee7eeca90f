package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import mbrfs.tree.Refusal.Reason;

/** The swap, backup and temporary files of editors. They live in memory until the unmount. */
final class ScratchFiles {
  static final int MAX_FILES = 64;
  static final int MAX_BYTES = 4 << 20;

  /** vim tries 4913, and numbers above it, to see whether it may create files. */
  private static final String NAMES =
      "\\..+|.+~|#.+#|\\d{4}|(?i:te?mp).*|.+\\.(?i:te?mp|new|bak|orig|old|save|sw[a-p])([._-]?\\d+)*"
          + "|.+\\.tmp[._-].+|.+___jb_\\w+";

  private final Map<String, ScratchFile> files = new TreeMap<>();

  static boolean isScratchName(String name) {
    return name.matches(NAMES);
  }

  synchronized Optional<Node> find(String name) {
    return Optional.ofNullable(files.get(name));
  }

  synchronized List<String> names() {
    return List.copyOf(files.keySet());
  }

  /** Makes or replaces one. */
  synchronized Node put(String name, byte[] bytes) throws Refusal {
    if (files.size() == MAX_FILES && !files.containsKey(name)) {
      throw new Refusal(
          Reason.NO_SPACE, "there are " + MAX_FILES + " temporary files already; remove some");
    }
    requireRoom(bytes.length);
    ScratchFile file = new ScratchFile(bytes);
    remove(name);
    files.put(name, file);
    return file;
  }

  synchronized void rename(String from, String to) {
    ScratchFile file = files.remove(from);
    if (file != null) {
      remove(to);
      files.put(to, file);
    }
  }

  synchronized void remove(String name) {
    ScratchFile file = files.remove(name);
    if (file != null) {
      file.bytes = new byte[0];
      file.removed = true;
    }
  }

  private void requireRoom(long growth) throws Refusal {
    long used = files.values().stream().mapToLong(file -> file.bytes.length).sum();
    if (growth > MAX_BYTES - used) {
      throw new Refusal(
          Reason.NO_SPACE,
          "temporary files share 4 MiB of memory; remove some, or keep this one elsewhere");
    }
  }

  private final class ScratchFile implements Node, Handle {
    private byte[] bytes;
    private boolean removed;
    private volatile Instant modified = Instant.now();

    ScratchFile(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    public long size() {
      synchronized (ScratchFiles.this) {
        return bytes.length;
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
        Content.copy(bytes, offset, into);
      }
    }

    @Override
    public void write(long offset, ByteBuffer from) throws Refusal {
      synchronized (ScratchFiles.this) {
        truncate(Math.max(bytes.length, Math.min(offset, MAX_BYTES) + from.remaining()));
        from.get(bytes, (int) offset, from.remaining());
      }
    }

    @Override
    public void truncate(long size) throws Refusal {
      synchronized (ScratchFiles.this) {
        requirePresent();
        requireRoom(size - bytes.length);
        if (size != bytes.length) {
          bytes = Arrays.copyOf(bytes, (int) size);
        }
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
