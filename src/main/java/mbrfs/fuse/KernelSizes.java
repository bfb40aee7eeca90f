package mbrfs.fuse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import mbrfs.tree.Attributes;
import mbrfs.tree.Handle;
import mbrfs.tree.Tree;

/**
 * A truncated file has one size for its writer and another for the rest, but the kernel keeps just
 * one, for SEEK_END, O_APPEND, sendfile and mappings. That is held steady here, whoever asks: at
 * the writer's end while it alone has the file open, and else at the full size.
 */
final class KernelSizes {
  private final OpenFiles<OpenFile> files;

  /** The files that the kernel may take for shorter than they are. */
  private final Set<String> shortened = ConcurrentHashMap.newKeySet();

  KernelSizes(OpenFiles<OpenFile> files) {
    this.files = files;
  }

  /** The answer to the current request, given what its caller is to see. */
  Attributes answer(String name, Attributes seen) throws IOException {
    OptionalLong steady = Tree.isInPartition(name) ? OptionalLong.empty() : steadySize(name);
    if (steady.isEmpty() || steady.getAsLong() == seen.size()) {
      return seen;
    }
    Request request = Request.current();
    if (request.is(Request.GETATTR)) {
      request.outdateAnswers();
      return seen;
    }
    // Only the kernel reads the other answers.
    return seen.withSize(steady.getAsLong());
  }

  /** A descriptor has joined the open files, after a look-up that did not count on it. */
  void opened(OpenFile file) {
    Request request = Request.current();
    boolean mayBeShort = isTruncated(file.path()) || shortened.contains(file.path());
    if (!mayBeShort || !request.is(Request.OPEN) || file.handle.isTruncated()) {
      return;
    }
    // Some with the writer's end may still be on their way.
    request.outdateAnswers();
    try {
      long size = file.handle.size();
      // Whoever else can write at the very end may have a newer last byte in the cache.
      if (furthestEnd(otherWriters(file)) < size) {
        ByteBuffer last = ByteBuffer.allocate(1);
        file.handle.read(size - 1, last);
        request.raiseSize(size, last.get(0));
      }
    } catch (IOException unreadable) {
      // A bad last sector must not keep anyone from the rest. The next stat raises the size.
      return;
    }
    shortened.remove(file.path());
  }

  boolean isTruncated(String name) {
    return !truncated(OpenFile.named(files, name)).isEmpty();
  }

  private OptionalLong steadySize(String name) throws IOException {
    List<OpenFile> open = OpenFile.named(files, name);
    List<Handle> truncated = truncated(open);
    if (truncated.isEmpty()) {
      return OptionalLong.empty();
    }
    if (truncated.size() < open.size()) {
      return OptionalLong.of(truncated.get(0).size());
    }
    shortened.add(name);
    return OptionalLong.of(furthestEnd(truncated));
  }

  private List<Handle> otherWriters(OpenFile file) {
    return OpenFile.named(files, file.path()).stream()
        .filter(other -> other != file && other.opening.writable())
        .map(other -> other.handle)
        .toList();
  }

  private static List<Handle> truncated(List<OpenFile> open) {
    return open.stream().map(file -> file.handle).filter(Handle::isTruncated).toList();
  }

  private static long furthestEnd(List<Handle> handles) throws IOException {
    long end = 0;
    for (Handle handle : handles) {
      end = Math.max(end, handle.end());
    }
    return end;
  }
}
