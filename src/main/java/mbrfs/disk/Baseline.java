package mbrfs.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** An image as it was when changes to it began, by which to tell that another program wrote it. */
final class Baseline {
  private static final int CHUNK = 1 << 20;

  private final Storage image;
  private final Map<String, Object> status;
  private final long size;

  /** A device's times say nothing, so there the start and what is to be written are compared. */
  private final Map<Long, Recorder> chunks = new HashMap<>();

  Baseline(Storage image) throws IOException {
    this.image = image;
    this.status = status(image);
    this.size = image.size();
    include(0, 1);
  }

  private static Map<String, Object> status(Storage image) throws IOException {
    return Files.exists(image.path())
        ? Files.readAttributes(
            image.path(), "unix:isOther,size,lastModifiedTime,ctime,mode,uid,gid,nlink")
        : Map.of();
  }

  /** To be called before a range gets a change. */
  synchronized void include(long from, long to) throws IOException {
    if (!Objects.equals(status.get("isOther"), true)) {
      return;
    }
    for (long at = from - from % CHUNK; at < Math.min(to, size); at += CHUNK) {
      if (!chunks.containsKey(at)) {
        Recorder chunk = new Recorder(image);
        chunk.read(at, (int) Math.min(CHUNK, size - at));
        chunks.put(at, chunk);
      }
    }
  }

  synchronized boolean holds() throws IOException {
    for (Recorder chunk : chunks.values()) {
      if (!chunk.isCurrent()) {
        return false;
      }
    }
    Map<String, Object> now = status(image);
    // ctime gives away a writer that set the time back, unless chmod, chown or ln explains it.
    return same(now, "size", "lastModifiedTime")
        && (same(now, "ctime") || !same(now, "mode", "uid", "gid", "nlink"));
  }

  private boolean same(Map<String, Object> now, String... keys) {
    return Arrays.stream(keys).allMatch(key -> Objects.equals(now.get(key), status.get(key)));
  }
}
