package mbrfs.tree;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * To bring a file from another file system, mv and install remove the target and create it again. A
 * view cannot be removed, so its name is just kept from that one process for a moment.
 */
final class RemovedNames {
  private record Removal(long process, long at) {}

  /** Nothing else tells their call from that of rm, which must not seem to work. */
  private static final List<String> REPLACERS = List.of("mv", "install");

  private static final long MOMENT_NANOS = 1_000_000_000;

  private final Caller caller;
  private final Map<String, Removal> removals = new ConcurrentHashMap<>();

  RemovedNames(Caller caller) {
    this.caller = caller;
  }

  /** Returns false where the caller is to be refused. */
  boolean hide(String path) {
    boolean replaces = REPLACERS.contains(caller.program());
    if (replaces) {
      removals.put(path, new Removal(caller.process(), System.nanoTime()));
    }
    return replaces;
  }

  void restore(String path) {
    removals.remove(path);
  }

  boolean isHidden(String path) {
    Removal removal = removals.get(path);
    return removal != null
        && System.nanoTime() - removal.at < MOMENT_NANOS
        && removal.process == caller.process();
  }
}
