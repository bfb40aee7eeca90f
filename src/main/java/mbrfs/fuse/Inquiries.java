package mbrfs.fuse;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import mbrfs.tree.Attributes;
import mbrfs.tree.Caller;
import mbrfs.tree.Tree;

/**
 * Answers stat and fstat, which reach libfuse's callback alike and without a descriptor. As the
 * kernel remembers no name where that matters, stat is the one whose thread has just looked the
 * name up.
 */
final class Inquiries {
  /** A look-up that leads to nothing stays noted, so this bounds the memory. */
  private static final int MAX_THREADS = 4096;

  private final Tree tree;
  private final OpenFiles<OpenFile> files;
  private final Caller caller = new FuseCaller();
  private final Map<Long, String> justLookedUp = new ConcurrentHashMap<>();

  Inquiries(Tree tree, OpenFiles<OpenFile> files) {
    this.tree = tree;
    this.files = files;
  }

  Optional<Attributes> answer(String name) throws IOException {
    Request request = Request.current();
    if (request.is(Request.LOOKUP)) {
      if (justLookedUp.size() >= MAX_THREADS) {
        justLookedUp.clear();
      }
      justLookedUp.put(caller.pid(), name);
      return tree.stat(name);
    }
    boolean byName = endLookUp(name);
    boolean aboutInode = request.is(Request.GETATTR) || request.is(Request.SETATTR);
    // A name in a partition may be leased, and then stat comes without a look-up.
    if (aboutInode && !byName && !Tree.isInPartition(name)) {
      return Optional.of(fstat(name));
    }
    Optional<Attributes> named = tree.stat(name);
    // It is an fstat after all where the look-up was for a call that never reached us.
    return named.isEmpty() && aboutInode && !OpenFile.named(files, name).isEmpty()
        ? Optional.of(fstat(name))
        : named;
  }

  /** Returns whether the caller came by the name. */
  boolean endLookUp(String name) {
    return name.equals(justLookedUp.remove(caller.pid()));
  }

  /** An open file keeps answering after its name is gone. */
  private Attributes fstat(String name) throws IOException {
    List<OpenFile> open = OpenFile.named(files, name);
    // Asking /proc whose they are is worth it only where that changes the size.
    boolean inherited =
        open.stream().anyMatch(file -> file.handle.isTruncated())
            && open.stream().noneMatch(this::isCallers);
    Optional<Attributes> named = tree.stat(name, inherited);
    if (named.isPresent()) {
      return named.get();
    }
    return open.isEmpty()
        ? new Attributes(false, true, 0, Instant.now())
        : tree.stat(name, open.get(0).handle);
  }

  /** A descriptor that the caller is known to have opened for writing. */
  Optional<OpenFile> callersWriter(String name) {
    if (tree.isTemporary(name) || Tree.isInPartition(name)) {
      // These can be renamed, so the name that one was opened by may be another's now.
      return Optional.empty();
    }
    return OpenFile.named(files, name).stream()
        .filter(file -> file.opening.writable() && isCallers(file))
        .filter(file -> file.opening.thread() != Caller.UNKNOWN)
        .findAny();
  }

  private boolean isCallers(OpenFile file) {
    long opener = file.opening.thread();
    return opener == caller.pid() || Processes.identity(opener) == caller.process();
  }
}
